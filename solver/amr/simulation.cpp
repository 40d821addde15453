#include "solver/amr/simulation.hpp"

#include "solver/amr/gas/field_measures.hpp"
#include "solver/amr/gas/kick.hpp"
#include "solver/amr/initial_gas.hpp"
#include "solver/amr/sinks/accretion.hpp"
#include "solver/amr/sinks/gas_interaction.hpp"
#include "solver/amr/sinks/potential_energy.hpp"
#include "solver/core/accounts.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/sinks/creation.hpp"
#include "solver/sinks/merging.hpp"
#include "solver/sinks/nbody.hpp"

namespace infall::solver {

// Gravity between the gas and everything else acts in two half kicks around the motion. That is
// second order with one Poisson solve a step, and gas and sinks get their equal and opposite
// impulses at the same moments.
void Simulation::step(double dt) {
  kick(dt / 2);
  // Like the sweeps, these two change places in every step, which keeps the splitting second order.
  if (state_.step % 2 == 0) diffuse_field(dt);
  move_gas(dt);
  if (state_.step % 2 != 0) diffuse_field(dt);
  move_sinks(dt);
  accrete_gas(dt);
  for (const auto& source : config_.sources) source->apply(state_, dt);
  merge();
  adapt_mesh();
  find_forces(dt);
  kick(dt / 2);
  if (form_sinks()) find_forces(0);
  update_diagnostics();
}

Simulation::Simulation(MeshConfig config, Setup setup)
    : config_(std::move(config)),
      setup_(std::move(setup)),
      state_(config_.domain, config_.eos.is_ideal()),
      gas_(config_.eos, setup_.ambient, setup_.ambient_field, config_.field.cleaning),
      ambipolar_(config_.field),
      gravity_(config_.domain, config_.gravity) {
  for (const auto& source : config_.sources) {
    for (const std::string& name : source->accounts()) state_.accounts[name] = 0;
  }
}

void Simulation::start() {
  enter_first_sinks(state_, setup_.sinks);
  for (bool changed = true; changed;) {
    const Stopwatch watch(state_, "setup");
    const std::vector<int> least = fill_from_setup(state_.mesh, config_.eos, setup_);
    require_physical_cells(state_.mesh, config_.eos);
    const bool has_sinks = config_.sinks.creation || !state_.sinks.empty();
    check_refinement_fits(state_.mesh, config_.eos, config_.refinement,
                          has_sinks ? config_.sinks.accretion_radius : 0);
    // Never coarser, so that this ends.
    std::vector<int> depths = wanted_depths();
    for (std::size_t leaf = 0; leaf < depths.size(); ++leaf)
      depths[leaf] = std::max(depths[leaf], least[leaf]);
    changed = state_.mesh.regrid(depths);
  }
  renew_forces();
}

void Simulation::reconfigure(MeshConfig config) {
  config_ = std::move(config);
  gravity_ = SelfGravity(config_.domain, config_.gravity);
}

void Simulation::renew_forces() {
  find_forces(0);
  update_diagnostics();
}

void Simulation::resume() { update_diagnostics(); }

void Simulation::step_towards(double limit) {
  begin_step(state_, diagnostics_, limit, config_.run.min_step, refusals());
  state_.counters["cell_updates"] += state_.mesh.cell_count();
  step(state_.dt);
}

void Simulation::kick(double dt) {
  const Stopwatch watch(state_, "gas");
  for (Sink& sink : state_.sinks) sink.velocity += dt * sink.gas_acceleration;
  if (config_.frozen_gas || (!config_.gravity.enabled && state_.sinks.empty())) return;
  kick_gas(state_.mesh, dt);
}

void Simulation::move_gas(double dt) {
  if (config_.frozen_gas) return;
  const Stopwatch watch(state_, "gas");
  GasRecords records{.outer_potential = [&](const Vec3& place) {
    return potential_of_sinks(state_.sinks, place, config_.sinks, config_.domain, nullptr);
  }};
  if (config_.eos.is_ideal() && config_.gravity.enabled && config_.gravity.conserves_energy)
    records.mass_fluxes = gravity_work_.begin(state_.mesh, dt);
  const GasTally tally = gas_.advance(state_.mesh, dt, state_.step % 2 == 0, records);
  if (records.mass_fluxes != nullptr) gravity_work_.finish(state_.mesh, dt);
  state_.boundary_mass += tally.mass_out;
  if (state_.outflow) *state_.outflow += tally.outflow;
  state_.floor_mass += tally.floor_mass;
  state_.counters["flux_fallbacks"] += tally.fallbacks;
  state_.counters["floors"] += tally.floors;
}

void Simulation::diffuse_field(double dt) {
  if (!config_.field.ambipolar) return;
  const Stopwatch watch(state_, "ambipolar");
  const AmbipolarDiffusion::Tally tally = ambipolar_.advance(state_.mesh, dt, halo_);
  state_.counters["ambipolar_stages"] += tally.stages;
  state_.counters["floors"] += tally.floors;
}

void Simulation::move_sinks(double dt) {
  const Stopwatch watch(state_, "sinks");
  state_.counters["sink_substeps"] +=
      advance_sinks(state_.sinks, dt, config_.sinks, config_.domain, ewald());
  Outflow out;
  std::vector<Sink> departed = apply_boundaries(state_.sinks, config_.domain, out);
  for (const Sink& sink : departed) {
    state_.boundary_mass += sink.mass;
    ++state_.counters["sinks_departed"];
  }
  if (!departed.empty()) {
    departed.insert(departed.end(), state_.sinks.begin(), state_.sinks.end());
    out.energy += potential_energy_of_sinks(state_.mesh, departed, config_, nullptr) -
                  potential_energy_of_sinks(state_.mesh, state_.sinks, config_, nullptr);
  }
  if (state_.outflow) *state_.outflow += out;
}

void Simulation::accrete_gas(double dt) {
  const Stopwatch watch(state_, "sinks");
  if (config_.sinks.accretion) accrete(state_.mesh, config_.eos, state_.sinks, config_.sinks, dt);
}

void Simulation::merge() {
  if (!config_.sinks.merging) return;
  const Stopwatch watch(state_, "sinks");
  state_.counters["mergers"] += merge_sinks(state_.sinks, config_.sinks, config_.domain);
}

void Simulation::adapt_mesh() {
  if (config_.domain.finest_depth == config_.domain.base_depth) return;
  const Stopwatch watch(state_, "regrid");
  if (state_.step % config_.refinement.interval == 0 && state_.mesh.regrid(wanted_depths())) {
    ++state_.counters["regrids"];
  }
  cover_sinks();
}

void Simulation::find_forces(double elapsed) {
  try {
    const Stopwatch watch(state_, "gravity");
    state_.counters["multigrid_cycles"] += gravity_.solve(state_.mesh, elapsed);
  } catch (const NumericalFailure&) {
    require_physical_cells(state_.mesh, config_.eos);  // the likelier cause, and it has a place
    throw;
  }
  const Stopwatch watch(state_, "sinks");
  couple_gas_and_sinks(state_.mesh, state_.sinks, config_.sinks, ewald());
}

bool Simulation::form_sinks() {
  if (!config_.sinks.creation) return false;
  const Stopwatch watch(state_, "sinks");
  const Creation creation = create_sinks(state_.mesh, config_.eos, state_.sinks, config_.sinks);
  refused_ = creation.refused;
  enter_creation(state_, creation, state_.time);
  if (creation.sinks.empty()) return false;
  cover_sinks();
  return true;
}

void Simulation::update_diagnostics() {
  const Stopwatch watch(state_, "survey");
  diagnostics_ = diagnose(state_.mesh, state_.sinks, config_, ewald());
  if (config_.field.enabled) diagnostics_.field = measure_field(state_.mesh, halo_);
  for (const auto& source : config_.sources)
    diagnostics_.longest_step = std::min(diagnostics_.longest_step, source->longest_step(state_));
}

std::string Simulation::refusals() const { return describe_refusals(refused_, "Cells"); }

std::vector<int> Simulation::wanted_depths() const {
  const Tree& tree = state_.mesh.tree();
  std::vector<int> depths = depths_for_gas(state_.mesh, config_.eos, config_.refinement);
  const double slack = 2 + 0.5 * config_.step.sink_speed * config_.refinement.interval;
  std::vector<Sink> foci;
  for (const Vec3& place : setup_.foci) foci.emplace_back().position = place;
  deepen_for_sinks(tree, state_.last_sink_id > 0 ? state_.sinks : foci,
                   config_.sinks.accretion_radius, slack, config_.refinement, depths);
  for (int leaf = 0; leaf < tree.leaf_count() && setup_.always_refined; ++leaf) {
    if (setup_.always_refined(config_.domain.box(tree.leaf(leaf).key)))
      depths[leaf] = config_.domain.finest_depth;
  }
  return depths;
}

// Accretion, merging and creation can put a sink anywhere, so this is looked at in every step.
void Simulation::cover_sinks() {
  constexpr double slack = 1;  // the next step's drift, and the reach of cloud-in-cell
  while (!state_.sinks.empty()) {
    const std::vector<int> present = present_depths(state_.mesh.tree());
    std::vector<int> depths = present;
    deepen_for_sinks(state_.mesh.tree(), state_.sinks, config_.sinks.accretion_radius, slack, {},
                     depths);
    if (depths == present || !state_.mesh.regrid(depths)) return;
    ++state_.counters["regrids"];
  }
}

const EwaldCorrection* Simulation::ewald() {
  if (!ewald_ && config_.gravity.periodic && !state_.sinks.empty()) {
    ewald_ = std::make_unique<EwaldCorrection>(config_.domain.size);
  }
  return ewald_.get();
}

}  // namespace infall::solver
