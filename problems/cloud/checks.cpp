// The checks that hold for any cloud. Each case adds those of its own start.
#include "problems/cloud/cases.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/field_errors.hpp"
#include "problems/shared/jeans.hpp"
#include "problems/shared/truelove.hpp"

namespace infall::problems::cloud {
namespace {

using namespace verify;

void check_budgets(const Scales& scales, const RunFolder& run, cli::Verdict& verdict) {
  const double momentum = scales.mass * scales.typical_speed();
  check_momentum(run, momentum, verdict);
  const double coarseness = std::max(run.base_cell_size() / scales.radius * 32 / 3, 1.0);
  check_angular_momentum(run, momentum * scales.radius, run.uses_sph() ? 3e-3 : 0.02 * coarseness,
                         "a disc a few cells wide errs the most", verdict);
  if (scales.gravity_time > 0 || !run.config().stored_flag(keys::self_gravity)) return;
  // The error follows the motion, which in an unbound cloud has far more energy than its weight.
  const double excess = largest_magnitude(run.history().column("kinetic_energy")) /
                        largest_magnitude(run.history().column("potential_energy"));
  check_energy(run,
               (run.uses_sph() ? 0.02 : 3e-3 * coarseness * coarseness) * std::max(excess, 1.0),
               verdict);
}

void check_jeans_length(const Scales& scales, const RunFolder& run, cli::Verdict& verdict) {
  const Parameters& config = run.config();
  if (!config.stored_flag(keys::self_gravity) || config.stored_flag(keys::frozen)) return;
  if (run.uses_sph()) {
    const bool is_isothermal = config.stored_text(keys::equation_of_state) == "isothermal";
    if (config.stored_flag(keys::creation) && is_isothermal)
      check_particle_resolution(run, scales.sound_speed, verdict);
    return;
  }
  if (run.snapshots().empty() || run.snapshots().back().time <= scales.gravity_time) {
    return verdict.notes.push_back(
        {.name = "Jeans length",
         .text = "not checked, as no snapshot follows the start of gravity"});
  }
  std::optional<JeansResolution> resolution;
  const auto read = [&]() -> const JeansResolution& {
    return resolution ? *resolution : resolution.emplace(run, scales.gravity_time);
  };
  // A threshold that is too high must not raise the bar.
  check_unresolved_collapse(
      run, read,
      std::min(config.stored_number(keys::density_threshold),
               jeans_density(scales.sound_speed, config.stored_number(keys::accretion_radius))),
      verdict);
  if (!resolution) return;
  if (run.history().has("magnetic_energy") && config.stored_flag(keys::creation)) {
    verdict.notes.push_back({verdict.checks.back().name, verdict.checks.back().measured, missing,
                             "not checked, as a field may hold such gas up"});
    verdict.checks.pop_back();
  }
  if (resolution->fewest_cells_below_finest != JeansResolution::unmeasured)
    check_coarse_levels(run, read, verdict);
  // The other recipes do not hold the gas at a sink to the threshold.
  if (resolution->least_jeans_length_at_sink != JeansResolution::unmeasured &&
      config.stored_text(keys::accretion_recipe) == "threshold") {
    const double diameter =
        2 * config.stored_number(keys::accretion_radius) / run.finest_cell_size();
    verdict.checks.push_back(check_at_least(
        {"cells per Jeans length at a sink",
         "The least in any snapshot, in the thinnest cell at each sink. A sink must take the gas "
         "that would have fewer than 4; 2.8 is twice that density",
         truelove},
        resolution->least_jeans_length_at_sink * diameter, 2.8));
  }
  constexpr const char* name = "unresolved mass outside sinks / cloud";
  const double unresolved = resolution->unresolved_mass / scales.mass;
  if (config.stored_flag(keys::creation)) {
    return verdict.notes.push_back(
        {name, unresolved, missing,
         "shocked sheets, and filaments that drain into sinks; mesh.levels lowers it"});
  }
  verdict.checks.push_back(check_at_most(
      {name,
       "The most in any snapshot with under 4 cells to a Jeans length. No sink can form to take it",
       truelove},
      unresolved, 0.01));
}

void check_floors(const Scales& scales, const RunFolder& run, cli::Verdict& verdict) {
  if (run.uses_sph()) return;
  verdict.add(
      {"mass from floors / cloud", "No cell should need its density raised", "Conservation"},
      [&](const Claim& claim) {
        return check_at_most(
            claim, largest_magnitude(run.history().column("floor_mass")) / scales.mass, 1e-12);
      });
  add_fallback_notes(run, verdict);
}

/// Of the gas's own motion, in the rms field at the start and the density of the free-fall time.
double alfven_mach_number(const Scales& scales, const RunFolder& run) {
  const Vec3 box = run.config().stored_vector(keys::box_size);
  const double pressure = run.history().column("magnetic_energy").front() / (box.x * box.y * box.z);
  const double density =
      3 * constants::pi / (32 * constants::G * std::pow(scales.free_fall_time, 2));
  return scales.speed * std::sqrt(density / (2 * pressure));
}

void check_divergence(const Scales& scales, const RunFolder& run, cli::Verdict& verdict) {
  if (!run.history().has("divergence_error") || run.history().rows() == 0) return;
  verdict.checks.push_back(check_at_most(
      {"divergence below the threshold",
       "The largest rms of dx div B over the rms of B, until gas passes sinks.density_threshold. "
       "It reaches 0.06 if the gas is as fast as Alfven waves, and 0.33 if it tangles a weak field "
       "from cell to cell",
       "A field has no divergence"},
      divergence_below_threshold(run),
      std::clamp(0.1 * alfven_mach_number(scales, run), 0.1, 0.5)));
  verdict.notes.push_back({"largest divergence error", largest_divergence(run), missing,
                           "infall can gather the flux into the few cells around a sink"});
}

void add_census(const Scales& scales, const RunFolder& run, cli::Verdict& verdict) {
  if (run.sinks().empty() || run.history().rows() == 0) return;
  verdict.notes.push_back({"first sink [tff]",
                           (run.sink(0).time.front() - scales.gravity_time) / scales.free_fall_time,
                           missing, scales.gravity_time > 0 ? "from the start of gravity" : ""});
  verdict.notes.push_back({"sinks at the end", run.history().column("sinks").back()});
  verdict.notes.push_back(
      {"their mass [Msun]", run.history().column("sink_mass").back() / constants::solar_mass});
}

}  // namespace

double Scales::typical_speed() const {
  return std::hypot(radius / free_fall_time, speed, sound_speed);
}

Scales scales_of(const RunFolder& run) {
  if (is_case(run, "file")) return record_of(run).scales(run.config());
  return is_case(run, "core") ? core_of(run).scales() : box_of(run).scales();
}

cli::Verdict check(const RunFolder& run) {
  cli::Verdict verdict;
  if (is_case(run, "core")) core_of(run).check(run, verdict);
  if (is_case(run, "file")) record_of(run).check(run, verdict);
  if (is_case(run, "driven-box")) box_of(run).check(run, verdict);
  const Scales scales = scales_of(run);
  check_budgets(scales, run, verdict);
  check_jeans_length(scales, run, verdict);
  check_divergence(scales, run, verdict);
  check_floors(scales, run, verdict);
  add_census(scales, run, verdict);
  return verdict;
}

}  // namespace infall::problems::cloud
