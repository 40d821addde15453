// Uniform gas blows past a sink along x. The rate has only an interpolation for a reference, but it
// must be the same when the gas is at rest and the sink moves.

#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/accretion/limits.hpp"
#include "problems/accretion/problem.hpp"
#include "problems/accretion/scene.hpp"
#include "problems/shared/measures.hpp"
#include "reference/bondi.hpp"

namespace infall::problems::accretion {
namespace {

using namespace verify;

struct BondiHoyle {
  explicit BondiHoyle(Parameters& p)
      : mach(p.number("problem.mach", Dimension::none, 3, Range::between(0.1, 10),
                      "The wind's speed over the sound speed far away")),
        scene(p, 5 * (1 + mach * mach)),
        gamma(read_gamma(p)) {}

  double mach;
  Scene scene;
  double gamma;

  double radius() const { return scene.bondi_radius() / (1 + mach * mach); }
  double crossing_time() const { return radius() / (std::hypot(1, mach) * scene.sound_speed); }
  double duration() const {
    return 30 * crossing_time() * std::max(1.0, 5 * scene.cell() / radius());
  }
  double expected_rate() const {
    return 4 * constants::pi * scene.density * radius() * radius() * scene.sound_speed *
           std::hypot(reference::BondiFlow(gamma).lambda(), mach);
  }
  Vec3 wind() const { return {mach * scene.sound_speed, 0, 0}; }

  solver::Setup set_up(Parameters& p) const {
    // With room for the companion's sink to move.
    const double reach = (1.5 + 1.75 * mach) * scene.sound_speed * duration();
    return scene.set_up(
        p, duration(), reach, gamma,
        {scene.density, wind(), scene.density * scene.sound_speed * scene.sound_speed / gamma});
  }

  std::vector<cli::Companion> companions(const Parameters&) const {
    return {{"moving-sink",
             {vector_assignment("problem.bulk_velocity", scene.bulk_velocity - wind())}}};
  }

  ProblemScales scales() const { return scene.scales(duration()); }

  cli::Verdict check(const RunFolder& run) const {
    cli::Verdict verdict;
    // Near Mach 1 resolved isothermal flow takes up to 2.3 times as much, whatever the recipe.
    const double least = 0.6, most = mach > 0.2 && mach < 2.5 ? 2.6 : 1.4;
    verdict.add({"accretion rate / interpolation",
                 "The mean over the run's second half. The interpolation is good to some tens of "
                 "per cent, but is too low by up to a factor of 2.3 near Mach 1",
                 "Bondi (1952) and Hoyle & Lyttleton (1939), as Ruffert (1994) joins them"},
                [&](const Claim& claim) {
                  const double ratio = late_rate(scene, run, duration()) / expected_rate();
                  return with_limit_of_recipe(
                      check_absolute(claim, ratio, (least + most) / 2, (most - least) / 2), 1, run,
                      scene, gamma, mach);
                });
    verdict.notes = {{"Bondi-Hoyle radius [cells]", radius() / scene.cell()}};
    if (!has_companions(run)) return verdict;
    verdict.add({"change of the rate if the sink moves",
                 "Relative. The wake is unsteady, and the mesh diffuses it otherwise when it "
                 "crosses the cells",
                 "Galilean invariance"},
                [&](const Claim& claim) {
                  const double ratio = late_rate(scene, companion(run, "moving-sink"), duration()) /
                                       late_rate(scene, run, duration());
                  return with_limit_in_wind(check_absolute(claim, ratio - 1, 0, 0.08), run,
                                            radius() / scene.cell());
                });
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    const double end = duration() / crossing_time();
    const auto rate_of = [&](const RunFolder& folder, const std::string& label) {
      return rate_series(scene, folder, crossing_time(), expected_rate(), label);
    };
    Panel rates{.x = {.label = "Time [r_{BH} / (v^{2} + c^{2})^{1/2}]", .min = 0, .max = end},
                .y = {.label = "Accretion rate / the interpolation's", .min = 0},
                .series = {{"Interpolation", {0, end}, {1, 1}, Style::dashed, colour::black},
                           rate_of(run, run.code())},
                .bands = {{end / 2, end, "Checked window"}}};
    const std::string title = fmt::format("A wind at Mach {:g}, with r_{{BH}} = {:.3g} cells", mach,
                                          radius() / scene.cell());
    if (!has_final_snapshot(run)) return {title, 1, {rates}};
    if (has_companions(run))
      rates.series.push_back(rate_of(companion(run, "moving-sink"), "Gas at rest, sink moving"));
    return {title,
            2,
            {rates, density_slice(scene, run, 2, 4 * std::max(1.0, 5 * scene.cell() / radius()),
                                  radius(), "r_{BH}")}};
  }
};

}  // namespace

void add_bondi_hoyle(cli::Cases& cases) { cases.add<BondiHoyle>("bondi-hoyle"); }

}  // namespace infall::problems::accretion
