// Two streams meet head on at x = 0. The layer between the shocks passes the density threshold,
// but it is far too light to collapse, so a sink there would be spurious.
#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/riemann.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::methods {

struct CollidingFlows {
  explicit CollidingFlows(Parameters& parameters);

  double mach, density;
  bool tries_each_check;
  static constexpr double length = 1e16, sound_speed = 2e4;

  reference::RiemannSolution solution() const;
  verify::ProblemScales scales() const {
    return {.length = length, .density = density, .speed = mach * sound_speed};
  }

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;

/// The mean over the inner half of the layer.
double layer_density(const CollidingFlows& flows, const Snapshot& snapshot) {
  const double reach = 0.5 * flows.solution().right_front() * snapshot.time();
  double mass = 0, volume = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    const double dv = std::abs(cell.centre.x) < reach ? cell.size * cell.size * cell.size : 0;
    mass += cell.density * dv;
    volume += dv;
  });
  return mass / volume;
}

constexpr int paper_checks = static_cast<int>(CreationCheck::flux);

std::string name_of_run_with(int check) {
  return fmt::format("only-{}", creation_check_names[check]);
}

/// The sinks that a check has let through, though it had to refuse them on its own.
double forbidden_sinks(const RunFolder& run, CreationCheck check) {
  const double radius = run.config().stored_number(keys::accretion_radius);
  const auto is_forbidden = [&](const SinkTrack& sink) {
    const Vec3& place = sink.position.front();
    // The tube's own gravity has one minimum, on its axis.
    if (check == CreationCheck::potential_minimum) return std::hypot(place.y, place.z) > radius;
    if (check != CreationCheck::proximity) return true;
    // A sink lies at the centre of mass of its gas, which may be nearer than the cell that formed
    // it.
    return std::ranges::any_of(run.sinks(), [&](const SinkTrack& older) {
      return older.time.front() < sink.time.front() &&
             norm(older.position_at(sink.time.front()) - place) < radius / 2;
    });
  };
  return static_cast<double>(std::ranges::count_if(run.sinks(), is_forbidden));
}

}  // namespace

CollidingFlows::CollidingFlows(Parameters& p)
    : mach(p.number("problem.mach", Dimension::none, 5, Range::between(1, 10),
                    "Each stream's speed over the sound speed; faster ones would stir the layer "
                    "until it fell below the threshold")),
      density(p.number("problem.density", Dimension::density, 2.5e-20 / (mach * mach),
                       Range::positive(),
                       "The streams' density; the default leaves the layer's own gravity as weak "
                       "at any Mach number")),
      tries_each_check(
          p.flag("problem.try_each_check", false,
                 "Whether further runs show that each creation check refuses sinks on its own")) {
  // The layer's weight then raises its density by under 0.1%.
  constexpr double least_jeans_length = 20 * length;
  const double most = constants::pi / constants::G * std::pow(sound_speed / least_jeans_length, 2) *
                      density / solution().star_left().density;
  if (density > most) {
    throw InputError(
        fmt::format("problem.density = {:g} g/cm^3: the shocked layer must be far too light to "
                    "collapse; allowed at this problem.mach is up to {:.3g} g/cm^3",
                    density, most));
  }
}

reference::RiemannSolution CollidingFlows::solution() const {
  return reference::isothermal_riemann(density, mach * sound_speed, density, -mach * sound_speed,
                                       sound_speed);
}

solver::Setup CollidingFlows::set_up(Parameters& p) const {
  refuse_sph(p, tests_the_mesh);
  constexpr double c = sound_speed;
  const auto exact = solution();
  p.suggest(keys::end_time, length / 8 / exact.right_front());
  p.suggest(keys::box_size, length * tube_box(p, 0));
  p.suggest(keys::density_threshold, 0.5 * exact.star_left().density);
  solver::Setup setup;
  setup.sound_speed = c;
  setup.gas = [*this](const Vec3& centre, double) {
    return solver::GasState{density, {-std::copysign(mach * c, centre.x), 0, 0}, density * c * c};
  };
  return setup;
}

std::vector<cli::Companion> CollidingFlows::companions(const Parameters& resolved) const {
  // Sinks then form in every step, so this run ends when the exact layer is two cells thick.
  const double cell = length / resolved.stored_number(keys::base_cells);
  cli::Companion unchecked{"unchecked", all_creation_checks(resolved, false)};
  unchecked.assignments.push_back(
      fmt::format("{}={}", keys::end_time, cell / solution().right_front()));
  // The tube's gravity pulls across it, which seeds the bending of the thin layer (Vishniac's
  // instability). Only without gravity does the flow stay plane, as the exact solution is.
  std::vector<cli::Companion> all{
      unchecked, {"plane", {"gravity.self_gravity=false", "sinks.creation=false"}}};
  for (int check = 0; check < paper_checks && tries_each_check; ++check) {
    cli::Companion& alone =
        all.emplace_back(cli::Companion{name_of_run_with(check), unchecked.assignments});
    std::erase(alone.assignments, fmt::format("{}=false", keys::creation_check(check)));
    if (check == static_cast<int>(CreationCheck::refinement))
      alone.assignments.insert(alone.assignments.end(),
                               {"mesh.levels=1", "refinement.jeans_cells=0"});
    if (check == static_cast<int>(CreationCheck::converging))
      alone.assignments.emplace_back("gravity.self_gravity=false");
  }
  return all;
}

cli::Verdict CollidingFlows::check(const RunFolder& run) const {
  const auto count = [](const RunFolder& folder) {
    return static_cast<double>(folder.sinks().size());
  };
  cli::Verdict verdict;
  verdict.add({"sinks formed", "The layer is neither bound nor Jeans-unstable",
               "The layer's Jeans length, which is over 20 boxes"},
              [&](const Claim& claim) { return check_absolute(claim, count(run), 0, 0); });
  verdict.add(
      {"layer density / threshold", "Otherwise the creation checks are never asked", "The set-up"},
      [&](const Claim& claim) {
        return check_at_least(claim,
                              layer_density(*this, final_snapshot(run)) /
                                  run.config().stored_number(keys::density_threshold),
                              1);
      });
  if (!has_companions(run)) return verdict;
  verdict.checks.push_back(check_at_least(
      {"sinks with the checks off", "The threshold alone must be fooled, or the case shows nothing",
       "Federrath et al. (2010), section 2.2"},
      count(companion(run, "unchecked")), 1));
  verdict.checks.push_back(
      check_relative({"layer density without gravity [g/cm^3]",
                      "The mean over the layer's inner half. Slow shocks shed ripples, which that "
                      "mean does not wholly remove",
                      "The exact Riemann solution"},
                     layer_density(*this, final_snapshot(companion(run, "plane"))),
                     solution().star_left().density, 0.01));
  constexpr std::array<const char*, paper_checks> reasons{
      "The mesh has a finer level, which the layer does not reach",
      "None may form within half an accretion radius of an older one",
      "Without gravity the flow converges along one axis only",
      "None may form away from the tube's axis",
      "The layer is far from Jeans-unstable",
      "The layer is far from bound"};
  for (int check = 0; check < paper_checks && tries_each_check; ++check) {
    verdict.add({fmt::format("wrong sinks with {} alone", creation_check_names[check]),
                 reasons[check], "Federrath et al. (2010), section 2.2"},
                [&](const Claim& claim) {
                  return check_absolute(claim,
                                        forbidden_sinks(companion(run, name_of_run_with(check)),
                                                        static_cast<CreationCheck>(check)),
                                        0, 0);
                });
  }
  return verdict;
}

Figure CollidingFlows::figure(const RunFolder& run) const {
  using constants::au;
  const Snapshot snapshot = final_snapshot(run);
  const auto exact = solution();
  const double half = 0.5 * length / au,
               threshold = run.config().stored_number(keys::density_threshold) / density;
  const auto cut = [&](const Snapshot& of, const std::string& label) {
    Series series = along_line(
        of, 0, {}, [&](const Cell& cell) { return cell.density / density; }, label);
    series.x = scaled(series.x, 1 / au);
    return series;
  };
  Panel profile{
      .x = {.label = "x [AU]"},
      .y = {.label = "Density / the streams'"},
      .series = {cut(snapshot, "This run"),
                 exact_curve(-half, half,
                             [&](double x) {
                               return exact.at(x * au / snapshot.time()).density / density;
                             }),
                 {"Sink threshold", {-half, half}, {threshold, threshold}, Style::dashed}}};
  const auto sinks = [](const RunFolder& folder, const std::string& label) {
    const SinkCensus census(folder);
    return Series{label, scaled(census.time, 1 / constants::year), census.count};
  };
  Panel formed{
      .x = {.label = "Time [yr]"}, .y = {.label = "Sinks"}, .series = {sinks(run, "This run")}};
  if (has_companions(run)) {
    profile.series.push_back(cut(final_snapshot(companion(run, "plane")), "Without gravity"));
    formed.series.push_back(sinks(companion(run, "unchecked"), "Checks off"));
  }
  return {fmt::format("Streams that collide at Mach {:g}", mach), 2, {profile, formed}};
}

void add_colliding_flows(cli::Cases& cases) { cases.add<CollidingFlows>("colliding-flows"); }

}  // namespace infall::problems::methods
