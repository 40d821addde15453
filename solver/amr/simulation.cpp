#include "solver/amr/simulation.hpp"

#include "solver/amr/gas/field_measures.hpp"
#include "solver/amr/gas/kick.hpp"
#include "solver/amr/initial_gas.hpp"
#include "solver/amr/momentum_balance.hpp"
#include "solver/amr/sinks/accretion.hpp"
#include "solver/amr/sinks/gas_interaction.hpp"
#include "solver/amr/sinks/potential_energy.hpp"
#include "solver/core/accounts.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/sinks/creation.hpp"
#include "solver/sinks/merging.hpp"
#include "solver/sinks/nbody.hpp"

namespace infall::solver {

void Simulation::step() {
  const bool levels_part = !schedule_.has_one_substep();
  const auto balance =
      levels_part && feels_gravity() ? std::optional(MomentumBalance(state_)) : std::nullopt;
  for (substep(); !schedule_.is_over(); substep()) plan_next_substep();
  if (balance) balance->restore(state_, impulse(), state_.dt);
  if (form_sinks()) find_forces();
  update_diagnostics();
}

// One step of the finest level and the sinks, at the end of which the coarser levels that are due
// catch up. With one step for all, every level is due.
//
// Gravity between the gas and everything else acts in two half kicks around the motion. That is
// second order with one Poisson solve a step, and gas and sinks get their equal and opposite
// impulses at the same moments.
void Simulation::substep() {
  const double dt = schedule_.tick();
  kick_sinks(dt / 2);
  move_due_levels();
  if (dt > 0) {
    move_sinks(dt);
    accrete_gas(dt);
    merge();
  }
  adapt_mesh();
  if (schedule_.is_over()) end_clock_and_apply_sources();
  find_forces();
  kick_sinks(dt / 2);
  finish_kicks();
}

// The finest go first, so that the coarser ones know the fluxes between them.
void Simulation::move_due_levels() {
  extrapolate_potential();
  while (schedule_.has_next()) {
    const Levels levels = schedule_.take_next();
    const double dt = schedule_.elapsed(levels.finest);
    if (dt == 0) continue;
    const bool reversed = schedule_.next_order(levels);
    kick(levels, [&](int) { return dt / 2; });
    // Like the sweeps, these two change places in every step, which keeps the splitting second
    // order.
    if (reversed) diffuse_field(dt);
    move_gas({dt, reversed, levels, schedule_.lead(levels.coarsest)});
    if (!reversed) diffuse_field(dt);
  }
}

Simulation::Simulation(MeshConfig config, Setup setup)
    : config_(std::move(config)),
      setup_(std::move(setup)),
      state_(config_.domain, config_.eos.is_ideal(), config_.step.per_level),
      schedule_(config_.domain.base_depth, config_.domain.finest_depth, config_.step.most_substeps),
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
    state_.mesh.settle();
    require_physical_cells(state_.mesh, config_.eos);
    const bool has_sinks = config_.sinks.creation || !state_.sinks.empty();
    check_refinement_fits(state_.mesh, config_.eos, config_.refinement,
                          has_sinks ? config_.sinks.accretion_radius : 0);
    // Never coarser, so that this ends.
    std::vector<int> depths = wanted_depths({});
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
  find_forces();
  update_diagnostics();
}

void Simulation::resume() {
  if (config_.step.per_level) {
    gravity_.recall(state_.mesh);
    pulls_.recall(state_.mesh, state_.sinks, config_.sinks, ewald());
  }
  update_diagnostics();
}

void Simulation::step_towards(double limit) {
  start_time_ = state_.time;
  std::optional<double> stride;
  if (config_.step.per_level) stride = schedule_.best_step(limits_.levels, longest_for_sources());
  begin_step(state_, diagnostics_, limit, config_.run.min_step, refusals(), stride);
  schedule_.begin(limits_.levels, state_.dt, state_.time == limit, state_.step,
                  config_.step.per_level ? state_.counters["substeps"] : state_.step - 1);
  state_.mesh.settle();
  potential_times_.assign(config_.domain.finest_depth + 1, 0);
  gas_impulse_ = parallel::GlobalSums(3);
  sink_impulse_ = {};
  for (Sink& sink : state_.sinks) sink.accreted = 0;
  step();
}

/// A sink forms only when all levels are at one time, so the need for one ends the step.
void Simulation::plan_next_substep() {
  Creation creation;
  if (config_.sinks.creation) {
    const Stopwatch watch(state_, "sinks");
    if (would_create_sinks(state_.mesh, schedule_.due(), config_.eos, state_.sinks, config_.sinks,
                           creation)) {
      state_.mesh.settle();
      return schedule_.finish_and_call_all();
    }
    refused_ = creation.refused;
    enter_creation(state_, creation, state_.time);
  }
  const Stopwatch watch(state_, "survey");
  const StepLimits limits = step_limits(state_.mesh, state_.sinks, config_, schedule_.due());
  if (limits.shortest < config_.run.min_step ||
      schedule_.now() + limits.shortest == schedule_.now()) {
    state_.time = start_time_ + schedule_.now();
    fail_for_short_step(limits.shortest, limits.place, refusals());
  }
  state_.mesh.settle();
  if (config_.run.is_dense_enough(limits.densest)) return schedule_.finish_and_call_all();
  schedule_.finish_substep(limits.levels);
}

void Simulation::end_clock_and_apply_sources() {
  if (schedule_.now() != state_.dt) {
    state_.dt = schedule_.now();
    state_.time = start_time_ + state_.dt;
  }
  if (config_.step.per_level) state_.counters["substeps"] = schedule_.substeps();
  for (const auto& source : config_.sources) {
    if (!source->goes_with_accretion()) source->apply(state_, state_.dt);
  }
}

bool Simulation::feels_gravity() const {
  return !config_.frozen_gas && (config_.gravity.enabled || !state_.sinks.empty());
}

Vec3 Simulation::impulse() {
  const std::vector<double> gas = gas_impulse_.totals();
  return Vec3{gas[0], gas[1], gas[2]} + sink_impulse_;
}

void Simulation::kick_sinks(double dt) {
  for (Sink& sink : state_.sinks) {
    sink.velocity += dt * sink.gas_acceleration;
    sink_impulse_ += sink.mass * dt * sink.gas_acceleration;
  }
}

void Simulation::kick(const Levels& levels, const std::function<double(int)>& time) {
  const Stopwatch watch(state_, "gas");
  if (feels_gravity()) kick_gas(state_.mesh, levels, time, gas_impulse_);
}

/// A block that has just changed its level still owes half of the step that its gas took.
double Simulation::last_step_of(int b) const {
  return schedule_.elapsed(state_.mesh.former_depth(b));
}

void Simulation::finish_kicks() {
  kick(schedule_.due(), [&](int b) { return last_step_of(b) / 2; });
  if (schedule_.is_over()) schedule_.finish();
}

/// Of the due levels, and of the next coarser one, which bounds them.
void Simulation::extrapolate_potential() {
  if (!config_.step.per_level) return;
  const Stopwatch watch(state_, "gravity");
  for (int depth = std::max(schedule_.due().coarsest - 1, 0); depth < std::ssize(potential_times_);
       ++depth) {
    const double behind = schedule_.now() - std::exchange(potential_times_[depth], schedule_.now());
    gravity_.extrapolate(state_.mesh, {depth, depth}, behind);
  }
}

void Simulation::move_gas(const GasStep& step) {
  for (int depth = step.levels.coarsest; depth <= step.levels.finest; ++depth) {
    state_.counters["cell_updates"] +=
        std::int64_t{state_.mesh.tree().leaves_at(depth)} * config_.domain.cells_in_block();
  }
  if (config_.frozen_gas) return;
  const Stopwatch watch(state_, "gas");
  GasRecords records{.outer_potential = [&](const Vec3& place) {
    return potential_of_sinks(state_.sinks, place, config_.sinks, config_.domain, nullptr);
  }};
  if (config_.eos.is_ideal() && config_.gravity.enabled && config_.gravity.conserves_energy)
    records.mass_fluxes =
        gravity_work_.begin(state_.mesh, step, config_.step.per_level ? step.dt : 0);
  const GasTally tally = gas_.advance(state_.mesh, step, records);
  if (records.mass_fluxes != nullptr) gravity_work_.finish(state_.mesh, step);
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
  if (config_.sinks.accretion) {
    const Stopwatch watch(state_, "sinks");
    const std::vector<Sink> before = state_.sinks;
    accrete(state_.mesh, config_.eos, state_.sinks, config_.sinks, dt);
    for (std::size_t s = 0; s < before.size(); ++s) state_.sinks[s].accreted += before[s].accreted;
  }
  for (const auto& source : config_.sources) {
    if (source->goes_with_accretion()) source->apply(state_, dt);
  }
}

void Simulation::merge() {
  if (!config_.sinks.merging) return;
  const Stopwatch watch(state_, "sinks");
  state_.counters["mergers"] += merge_sinks(state_.sinks, config_.sinks, config_.domain);
}

void Simulation::adapt_mesh() {
  if (config_.domain.finest_depth == config_.domain.base_depth) return;
  if (schedule_.passes_multiple_of(config_.refinement.interval)) {
    regrid([&] {
      const Stopwatch watch(state_, "regrid");
      return wanted_depths(schedule_.due());
    }());
  }
  cover_sinks();
}

/// Only levels that are at the present time can change, so any other that must is called first.
bool Simulation::regrid(const std::vector<int>& depths) {
  if (!schedule_.is_over()) {
    schedule_.call(state_.mesh.coarsest_to_split(depths));
    move_due_levels();
  }
  const Stopwatch watch(state_, "regrid");
  if (!state_.mesh.regrid(depths)) return false;
  ++state_.counters["regrids"];
  return true;
}

void Simulation::find_forces() {
  Mesh& mesh = state_.mesh;
  const int coarsest = schedule_.due().coarsest;
  try {
    const Stopwatch watch(state_, "gravity");
    state_.counters["multigrid_cycles"] +=
        config_.step.per_level
            ? gravity_.solve(mesh, coarsest, [&](int b) { return last_step_of(b); })
            : gravity_.solve(mesh, schedule_.elapsed(coarsest));
  } catch (const NumericalFailure&) {
    require_physical_cells(mesh, config_.eos);  // the likelier cause, and it has a place
    throw;
  }
  const Stopwatch watch(state_, "sinks");
  if (!config_.step.per_level)
    return couple_gas_and_sinks(mesh, state_.sinks, config_.sinks, ewald());
  sink_impulse_ += pulls_.couple(
      mesh, state_.sinks, config_.sinks, ewald(), coarsest,
      [&](int depth) { return 0.5 * (schedule_.elapsed(depth) - schedule_.substep()); });
}

bool Simulation::form_sinks() {
  if (!config_.sinks.creation) return false;
  const Creation creation = [&] {
    const Stopwatch watch(state_, "sinks");
    return create_sinks(state_.mesh, config_.eos, state_.sinks, config_.sinks);
  }();
  refused_ = creation.refused;
  enter_creation(state_, creation, state_.time);
  if (creation.sinks.empty()) return false;
  cover_sinks();
  return true;
}

void Simulation::update_diagnostics() {
  const Stopwatch watch(state_, "survey");
  diagnostics_ = diagnose(state_.mesh, state_.sinks, config_, ewald(), limits_);
  if (config_.field.enabled) diagnostics_.field = measure_field(state_.mesh, halo_);
  diagnostics_.longest_step = std::min(diagnostics_.longest_step, longest_for_sources());
}

double Simulation::longest_for_sources() const {
  double step = LevelNeeds::unlimited;
  for (const auto& source : config_.sources) step = std::min(step, source->longest_step(state_));
  return step;
}

std::string Simulation::refusals() const { return describe_refusals(refused_, "Cells"); }

std::vector<int> Simulation::wanted_depths(const Levels& levels) const {
  const Tree& tree = state_.mesh.tree();
  std::vector<int> depths = depths_for_gas(state_.mesh, config_.eos, config_.refinement, levels);
  const double slack = 2 + 0.5 * config_.step.sink_speed * config_.refinement.interval;
  std::vector<Sink> foci;
  for (const Vec3& place : setup_.foci) foci.emplace_back().position = place;
  deepen_for_sinks(tree, state_.last_sink_id > 0 ? state_.sinks : foci,
                   config_.sinks.accretion_radius, slack, config_.refinement, depths);
  for (int leaf = 0; leaf < tree.leaf_count(); ++leaf) {
    const BlockKey& key = tree.leaf(leaf).key;
    if (!levels.has(key.depth)) {
      depths[leaf] = key.depth;
    } else if (setup_.always_refined && setup_.always_refined(config_.domain.box(key))) {
      depths[leaf] = config_.domain.finest_depth;
    } else {
      depths[leaf] = std::max(depths[leaf], levels.coarsest);
    }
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
    if (depths == present || !regrid(depths)) return;
  }
}

const EwaldCorrection* Simulation::ewald() {
  if (!ewald_ && config_.gravity.periodic && !state_.sinks.empty()) {
    ewald_ = std::make_unique<EwaldCorrection>(config_.domain.size);
  }
  return ewald_.get();
}

}  // namespace infall::solver
