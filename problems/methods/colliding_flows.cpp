#include "problems/methods/colliding_flows.hpp"

#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/methods/measures.hpp"
#include "verify/series.hpp"

namespace infall::problems::methods {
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

}  // namespace

CollidingFlows::CollidingFlows(Parameters& p)
    : mach(p.number("problem.mach", Dimension::none, 5, Range::between(1, 100),
                    "Each stream's speed over the sound speed")),
      density(p.number("problem.density", Dimension::density, 2.5e-20 / (mach * mach),
                       Range::positive(),
                       "The streams' density; the default leaves the layer's own gravity as weak "
                       "at any Mach number")) {
  // The layer's weight then raises its density by under 0.1%.
  constexpr double least_jeans_length = 20 * length;
  const double most = constants::pi / constants::G * std::pow(sound_speed / least_jeans_length, 2) *
                      density / solution().star_left().density;
  if (density > most) {
    throw InputError(fmt::format(
        "problem.density = {:g} g/cm^3: the shocked layer would feel its own gravity, which the "
        "exact solution leaves out; allowed at this problem.mach is up to {:.3g} g/cm^3",
        density, most));
  }
}

reference::RiemannSolution CollidingFlows::solution() const {
  return reference::isothermal_riemann(density, mach * sound_speed, density, -mach * sound_speed,
                                       sound_speed);
}

std::vector<cli::Companion> CollidingFlows::companions(const Parameters& resolved) const {
  // Sinks then form in every step, so this run ends when the exact layer is two cells thick.
  const double cell = length / resolved.stored_number("mesh.base_cells");
  cli::Companion unchecked{"unchecked",
                           {fmt::format("run.end_time={}", cell / solution().right_front())}};
  for (const char* name :
       {"refinement", "proximity", "converging", "potential_minimum", "jeans", "bound"})
    unchecked.assignments.push_back(fmt::format("sinks.checks.{}=false", name));
  return {unchecked};
}

cli::Verdict CollidingFlows::check(const RunFolder& run) const {
  const double layer = layer_density(*this, final_snapshot(run));
  const auto count = [](const RunFolder& folder) {
    return static_cast<double>(folder.sinks().size());
  };
  cli::Verdict verdict{
      {check_absolute({"sinks formed", "The layer is neither bound nor Jeans-unstable",
                       "The layer's Jeans length, which is over 20 boxes"},
                      count(run), 0, 0),
       check_at_least({"layer density / threshold", "Otherwise the creation checks are never asked",
                       "The set-up"},
                      layer / run.config().stored_number("sinks.density_threshold"), 1),
       check_relative({"layer density [g/cm^3]",
                       "The mean over the layer's inner half. Slow shocks shed ripples, which "
                       "that mean does not wholly remove",
                       "The exact Riemann solution"},
                      layer, solution().star_left().density, 0.01)},
      {}};
  if (!has_companions(run)) return verdict;
  verdict.checks.push_back(check_at_least(
      {"sinks with the checks off", "The threshold alone must be fooled, or the case shows nothing",
       "Federrath et al. (2010), section 2.2"},
      count(companion(run, "unchecked")), 1));
  return verdict;
}

Figure CollidingFlows::figure(const RunFolder& run) const {
  using constants::au;
  const Snapshot snapshot = final_snapshot(run);
  const auto exact = solution();
  const double half = 0.5 * length / au,
               threshold = run.config().stored_number("sinks.density_threshold") / density;
  Series found = along_line(
      snapshot, 0, {}, [&](const Cell& cell) { return cell.density / density; }, "Infall");
  found.x = scaled(found.x, 1 / au);
  const Panel profile{
      .x = {.label = "x [AU]"},
      .y = {.label = "Density / the streams'"},
      .series = {found,
                 exact_curve(-half, half,
                             [&](double x) {
                               return exact.at(x * au / snapshot.time()).density / density;
                             }),
                 {"Sink threshold", {-half, half}, {threshold, threshold}, Style::dashed}}};
  const auto sinks = [](const RunFolder& folder, const std::string& label) {
    return Series{label, scaled(folder.history().column("time"), 1 / constants::year),
                  folder.history().column("sinks")};
  };
  Panel formed{
      .x = {.label = "Time [yr]"}, .y = {.label = "Sinks"}, .series = {sinks(run, "This run")}};
  if (has_companions(run))
    formed.series.push_back(sinks(companion(run, "unchecked"), "Checks off"));
  return {fmt::format("Streams that collide at Mach {:g}", mach), 2, {profile, formed}};
}

}  // namespace infall::problems::methods
