// A light sink is switched on in a subsonic wind along x, and its wake pulls it along.

#include "reference/friction.hpp"

#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/accretion/problem.hpp"
#include "problems/accretion/scene.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/window.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::accretion {
namespace {

using namespace verify;

struct Friction {
  explicit Friction(Parameters& p)
      : mach(p.number("problem.mach", Dimension::none, 0.5, Range::between(0.1, 0.9),
                      "The wind's speed over the sound speed")),
        scene(p, 0.005),
        gamma(read_gamma(p)),
        tolerance(p.number("checks.force_tolerance", Dimension::none,
                           scene.is_sharp ? 0.1 / scene.fineness : 0.1, Range::positive(),
                           "The relative error allowed in the drag")) {
    if (scene.bondi_cells <= 0.1 * scene.fineness) return;
    throw InputError(
        fmt::format("problem.bondi_cells = {:g}: the wake is linear only if the Bondi radius is "
                    "far below the softening; allowed is up to {:g}",
                    scene.bondi_cells, 0.1 * scene.fineness));
  }

  double mach;
  Scene scene;
  double gamma, tolerance;

  /// The wake pulls from beyond (c − v) t, which must be well outside the softening.
  double duration() const { return 20 * scene.fineness * scene.cell_time() / (1 - mach); }
  double exact_force() const {
    return 4 * constants::pi * std::pow(constants::G * scene.mass / (mach * scene.sound_speed), 2) *
           scene.density * reference::subsonic_friction(mach).value;
  }
  std::vector<double> momentum(const RunFolder& run) const {
    require_velocities(run);
    const SinkTrack& sink = sink_of(scene, run);
    std::vector<double> values;
    values.reserve(sink.velocity.size());
    for (const Vec3& velocity : sink.velocity)
      values.push_back(scene.mass * (velocity.x - sink.velocity.front().x));
    return values;
  }

  solver::Setup set_up(Parameters& p) const {
    if (scene.bulk_velocity != Vec3{} || norm(scene.offset) > 0) {
      throw InputError(
          "problem.offset and problem.bulk_velocity must be zero in this case: away from the "
          "centre of the box, the uniform gas pulls far harder than the wake");
    }
    // The walls' own wake pulls by about (c t / reach)² of this one's.
    return scene.set_up(p, duration(), 12 * scene.sound_speed * duration(), gamma,
                        {scene.density,
                         {mach * scene.sound_speed, 0, 0},
                         scene.density * scene.sound_speed * scene.sound_speed / gamma});
  }

  ProblemScales scales() const { return scene.scales(duration()); }

  cli::Verdict check(const RunFolder& run) const {
    cli::Verdict verdict;
    verdict.add({"drag [dyn]",
                 "The mean over the run's second half. The mesh spreads the jump at the wake's "
                 "edge, which errs at first order",
                 "Ostriker (1999)"},
                [&](const Claim& claim) {
                  const std::vector<double> gained = momentum(run);
                  const std::vector<double>& time = run.sink(0).time;
                  const auto [first, last] = rows_within(run.sink(0), duration() / 2, duration());
                  return check_relative(claim,
                                        (gained[last] - gained[first]) / (time[last] - time[first]),
                                        exact_force(), tolerance);
                });
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    const double end = duration() / scene.cell_time();
    const Series force = mean_slopes(run.sink(0).time, momentum(run), 50);
    const Panel drag{.x = {.label = "c t [finest cells]", .min = 0, .max = end},
                     .y = {.label = "Drag / Ostriker's", .min = 0},
                     .series = {{"Ostriker (1999)", {0, end}, {1, 1}, Style::dashed, colour::black},
                                {run.code(), scaled(force.x, 1 / scene.cell_time()),
                                 scaled(force.y, 1 / exact_force())}},
                     .bands = {{end / 2, end, "Checked window"}}};
    const std::string title = fmt::format("Dynamical friction at Mach {:g}", mach);
    if (!has_final_snapshot(run)) return {title, 1, {drag}};
    Panel wake = density_slice(scene, run, 2, 2, scene.sound_speed * duration(), "c t");
    for (double& value : wake.image.value().values) value = (value - 1) * end / scene.bondi_cells;
    wake.colour_bar = {.label = "Overdensity [r_{B} / c t]", .min = 0, .max = 4};
    return {title, 2, {drag, wake}};
  }
};

}  // namespace

void add_friction(cli::Cases& cases) { cases.add<Friction>("friction"); }

}  // namespace infall::problems::accretion
