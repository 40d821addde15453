#include "problems/magnetised/core.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "common/keys.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/free_fall.hpp"

namespace infall::problems::magnetised {
namespace {

using namespace verify;
using constants::G;
using constants::pi;
constexpr const char* virial = "The virial theorem (Mouschovias & Spitzer 1976)";
/// The cloud's mass-to-flux ratio at which its central flux tube holds the critical column of a
/// sheet, B / (2π √G).
constexpr double central_limit = 0.84;

/// The share of the cloud's weight that its pressure can bear: (M_BE / M)^(2/3), with the
/// Bonnor-Ebert mass for the pressure outside.
double thermal_support(const Core& core) {
  const double most = 1.182 * std::pow(core.sound_speed, 3) / std::sqrt(G * G * G * core.density());
  return std::pow(most / core.mass, 2.0 / 3);
}

/// The same for pressure and field together.
double support(const Core& core) {
  return thermal_support(core) + std::pow(core.field.mass_to_flux, -2);
}

/// The same in the central flux tube, which holds the most mass for its flux.
double central_support(const Core& core) {
  return thermal_support(core) + std::pow(core.field.mass_to_flux / central_limit, -2);
}

/// The cell size at which the default density threshold lies above the densest state of the sheet
/// that the cloud would settle into, if it could not move across the field.
double cell_to_resolve_sheet(const Core& core) {
  const double column = 2 * core.radius * core.density(), c2 = core.sound_speed * core.sound_speed;
  const double at_rest = core.density() + pi * G * column * column / (2 * c2);
  const double peak = 3 * at_rest;  // as the sheet bounces
  return std::sqrt(pi * c2 / (G * peak)) / 5;
}

/// In a sheet that is not resolved the field has a kink, which any upwind flux diffuses at the
/// Alfvén speed there. So the gas slips inward, and in the second free-fall time the inverse of its
/// mass-to-flux ratio falls by up to 1.5 √(Δx / R). With cells of this size it stays subcritical.
double cell_to_outlast_leak(const Core& core) {
  const double central = core.field.mass_to_flux / central_limit * (1 + 1 / core.contrast);
  return core.radius * std::pow(std::max(1 / central - 1, 0.0) / 1.5, 2);
}

bool is_held_up(const Core& core) { return support(core) > 1.5; }

/// The time in which gravity would drive the neutrals through the field, from the edge to the
/// centre.
double drift_time(const Core& core, const Parameters& config) {
  return collision_rate(config, core.density()) / (4 * pi / 3 * G * core.density());
}

/// Whether a sink must form. If theory does not say, `doubt` tells why.
struct Expectation {
  bool collapses = false;
  std::string doubt{};
};

// The virial theorem sets the limit at a support of 1, but only for the cloud as a whole. Its
// central flux tube is critical sooner, and near the limit collapse is slow.
Expectation expectation(const Core& core, const RunFolder& run) {
  const Parameters& config = run.config();
  const double end = config.stored_number(keys::end_time);
  if (thermal_support(core) > 1.5) return {false};
  if (is_held_up(core)) {
    if (run.foreign() != nullptr) {  // in ideal MHD, on a mesh that we do not know
      return {.doubt = core.field.mass_to_flux > 0.9 * central_limit
                           ? "the cloud's centre is near critical"
                           : ""};
    }
    if (config.stored_flag(keys::ambipolar_diffusion) && end > drift_time(core, config) / 10)
      return {.doubt = "ambipolar diffusion has time to weaken the field's hold"};
    // Then the leak of even a resolved sheet can make the centre critical, and it need only pass
    // the threshold as it bounces.
    if (core.field.mass_to_flux > 0.9 * central_limit &&
        config.stored_number(keys::levels) < core.levels_needed(run.base_cell_size()))
      return {.doubt =
                  "the cloud's centre is near critical, and mesh.levels too few for its sheet"};
    return {false};
  }
  if (support(core) > 1 || central_support(core) > 0.8)
    return {.doubt = "the cloud is too near its critical mass"};
  if (run.sinks().empty() && end < core.time_to_decide() * (1 - 1e-12))
    return {.doubt = "the run ends before a sink is due"};
  return {true};
}

void check_fate(const Core& core, const RunFolder& run, cli::Verdict& verdict) {
  const auto [collapses, doubt] = expectation(core, run);
  const auto sinks = static_cast<double>(run.sinks().size());
  if (!doubt.empty()) {
    verdict.notes.push_back({"sinks formed", sinks, missing, "undecided: " + doubt});
  } else if (collapses) {
    verdict.checks.push_back(check_at_least(
        {"sinks formed", "Field and pressure cannot bear this cloud's weight", virial}, sinks, 1));
  } else {
    verdict.checks.push_back(
        check_absolute({"sinks formed",
                        "This cloud may flatten along the field, but cannot collapse. A sheet "
                        "that is thinner than two cells leaks flux until it can; more mesh.levels "
                        "cure that",
                        virial},
                       sinks, 0, 0));
  }
}

void check_divergence(const RunFolder& run, cli::Verdict& verdict) {
  verdict.notes.push_back({"largest divergence error", largest_divergence(run), missing,
                           "infall can gather the flux into the few cells around a sink"});
  verdict.checks.push_back(check_at_most(
      {"divergence below the threshold",
       "Until gas passes sinks.density_threshold the field bends over five cells or more, and an "
       "error of second order is under a hundredth",
       "A field has no divergence"},
      divergence_below_threshold(run), 0.01));
}

double measured_mass_to_flux(const Core& core, const Snapshot& snapshot) {
  const double outside = core.density() / core.contrast;
  double mass = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    mass += (cell.density - outside) / (1 - 1 / core.contrast) * cell.volume();
  });
  const double field = norms(snapshot, [](const Cell& cell) { return cell.magnetic_field.z; }).mean;
  return UniformField::with_mass_to_flux(1, mass, core.radius).strength / field;
}

/// The mass over the flux of the tube along the axis, in units of 1 / (2π √G).
double central_mass_to_flux(const Snapshot& snapshot) {
  const auto load = [](const Cell& c) { return c.density * c.size / c.magnetic_field.z; };
  const std::vector<double> loads = along_line(snapshot, 2, {}, load, "").y;
  return 2 * pi * std::sqrt(G) * std::accumulate(loads.begin(), loads.end(), 0.0);
}

/// The largest in any snapshot, within two accretion radii of a sink.
double alfven_speed_near_sinks(const RunFolder& run) {
  const double reach = 2 * run.config().stored_number(keys::accretion_radius);
  std::vector<double> speeds;
  for (const SnapshotFile& file : run.snapshots()) {
    const Snapshot snapshot = file.open();
    for (const SnapshotSink& sink : snapshot.sinks()) {
      const Vec3 corner{reach, reach, reach};
      snapshot.for_each_cell({sink.position - corner, sink.position + corner}, [&](const Cell& c) {
        if (norm(c.centre - sink.position) <= reach)
          speeds.push_back(norm(c.magnetic_field) / field_of(1, c.density));
      });
    }
  }
  return largest_magnitude(speeds);
}

void add_notes(const Core& core, const RunFolder& run, cli::Verdict& verdict) {
  const Table& history = run.history();
  std::vector<Note>& notes = verdict.notes;
  notes.push_back({"support / weight", support(core), missing, "of field and pressure together"});
  notes.push_back({"peak density / threshold",
                   largest_magnitude(history.column("max_density")) /
                       run.config().stored_number(keys::density_threshold),
                   missing, "above 1, only the creation checks stand between gas and a sink"});
  notes.push_back({"peak Alfven speed / sound speed",
                   largest_magnitude(history.column("max_alfven_speed")) / core.sound_speed,
                   missing, "anywhere, the thin surroundings included"});
  notes.push_back({"central mass-to-flux / critical", central_mass_to_flux(run.snapshot_nearest(0)),
                   missing, "at the start, against the critical value of a sheet"});
  if (run.sinks().empty()) {
    notes.push_back(
        {"the same at the end", central_mass_to_flux(final_snapshot(run)), missing,
         "in ideal MHD only the mesh's diffusion and inflow through the faces raise it"});
    return;
  }
  notes.push_back({"Alfven speed near a sink / sound speed",
                   alfven_speed_near_sinks(run) / core.sound_speed, missing,
                   "within two accretion radii, in any snapshot"});
  // Single steps are cut short to meet a snapshot or the end.
  const std::vector<double>& time = history.column("time");
  const auto birth = std::lower_bound(time.begin(), time.end(), run.sink(0).time.front());
  constexpr int steps = 8;
  if (birth - time.begin() >= steps && time.end() - birth > steps) {
    double shortest = birth[steps] - birth[0];
    for (auto row = birth + steps; row != time.end(); ++row)
      shortest = std::min(shortest, row[0] - row[-steps]);
    notes.push_back({"shortest step / that before the sink", shortest / (birth[0] - birth[-steps]),
                     missing, "both are means of eight"});
  }
  notes.push_back({"mass given back / cloud", history.column("returned_mass").back() / core.mass,
                   missing, "by sinks, to hold the Alfven speed to sinks.most_alfven_speed"});
  notes.push_back({"first sink [tff]", run.sink(0).time.front() / core.free_fall_time});
  notes.push_back({"accreted fraction at the end", history.column("sink_mass").back() / core.mass});
}

}  // namespace

Core::Core(Parameters& p)
    : mass(p.number("problem.mass", Dimension::mass, constants::solar_mass, Range::positive(),
                    "The cloud's mass")),
      radius(p.number("problem.radius", Dimension::length, 7e16, Range::positive(),
                      "The cloud's radius")),
      sound_speed(p.number("problem.sound_speed", Dimension::velocity, 2e4, Range::positive(),
                           "The cloud's isothermal sound speed")),
      contrast(p.number("problem.contrast", Dimension::none, 25, Range::between(10, 1000),
                        "How many times thinner and hotter the surroundings are; the step shortens "
                        "as its square root")),
      field(UniformField::with_mass_to_flux(
          p.number("problem.mass_to_flux", Dimension::none, 2, Range::between(0.05, 1e6),
                   "M / (pi R^2 B) over its critical value, 0.126 / sqrt(G) (Mouschovias & Spitzer "
                   "1976)"),
          mass, radius)),
      free_fall_time(reference::free_fall_time(density())) {
  p.define_unit("tff", Dimension::time, free_fall_time);
}

double Core::time_to_decide() const {
  // Free fall under what is left of the weight.
  const double left = std::max(1 - support(*this), 0.25);
  return free_fall_time * std::max(1.5, 1 / std::sqrt(left));
}

int Core::levels_needed(double base_cell_size) const {
  if (!is_held_up(*this) || thermal_support(*this) > 1.5) return 1;
  const double cell_size = std::max(cell_to_resolve_sheet(*this), cell_to_outlast_leak(*this));
  return static_cast<int>(std::clamp(std::ceil(std::log2(base_cell_size / cell_size)), 1.0, 30.0));
}

namespace {

/// Returns the size of the finest cells.
double suggest_core_mesh(const Core& core, Parameters& p) {
  constexpr int max_levels_unasked = 2;  // Each more costs ten times as much.
  const double side = 4 * core.radius;
  p.suggest(keys::box_size, side * Vec3{1, 1, 1});
  const double base_cell = side / std::max(1.0, p.stored_number(keys::base_cells));
  const int needed = core.levels_needed(base_cell);
  p.suggest(keys::levels, std::min(needed, max_levels_unasked));
  const double levels = p.stored_number(keys::levels);
  if (needed > 1 && levels < needed) {
    p.warn(
        fmt::format("mesh.levels = {} does not resolve the sheet that this cloud will form, which "
                    "may then leak flux and form a sink; {} levels would",
                    levels, needed));
  }
  return base_cell / std::exp2(std::clamp(levels, 0.0, 30.0));
}

}  // namespace

solver::Setup Core::set_up(Parameters& p) const {
  p.suggest(keys::max_alfven_speed, usual_alfven_limit(field.strength, density() / contrast,
                                                       sound_speed * std::sqrt(contrast), mass,
                                                       suggest_core_mesh(*this, p)));
  p.suggest(keys::end_time, time_to_decide());
  const double pressure = density() * sound_speed * sound_speed;
  solver::Setup setup;
  setup.sound_speed = sound_speed;
  setup.cloud_radius = radius;
  setup.ambient = {density() / contrast, {}, pressure};
  setup.gas = uniform_sphere({}, radius, {density(), {}, pressure}, setup.ambient);
  field.thread(setup);
  return setup;
}

cli::Verdict Core::check(const RunFolder& run) const {
  cli::Verdict verdict;
  check_fate(*this, run, verdict);
  verdict.add(
      {"first mass-to-flux ratio / critical",
       "Cells cut by the edge are sampled at a finite number of points", "problem.mass_to_flux"},
      [&](const Claim& claim) {
        const Snapshot first = first_snapshot(run);
        if (!first.has_magnetic_field() && run.foreign() != nullptr)
          throw Unsupported("needs the gas's columns bx, by and bz");
        return check_relative(claim, measured_mass_to_flux(*this, first), field.mass_to_flux, 0.01);
      });
  if (run.foreign() != nullptr) return verdict;  // Only a code itself can measure its divergence.
  check_divergence(run, verdict);
  add_notes(*this, run, verdict);
  add_fallback_notes(run, verdict);
  return verdict;
}

void declare_for_grading(Parameters& parameters, const ForeignHistory&) {
  require_case_with_sinks(parameters, {"core", "subcritical-core"});
  const Core core(parameters);
  declare_sinks(parameters, core.sound_speed);
  declare_end_time(parameters, core.time_to_decide());
}

ProblemScales scales(Parameters& parameters) {
  const Core core(parameters);
  return scales_of_cloud(core.radius, core.mass, parameters.stored_number(keys::end_time));
}

void add_cores(cli::Cases& cases) {
  cases.add<Core>("core");
  cases.add<Core>("subcritical-core");
}

}  // namespace infall::problems::magnetised
