#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <memory>

#include "common/constants.hpp"
#include "problems/orbits/kepler.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::orbits {
namespace {

using namespace verify;
using constants::au;

/// The exact relative orbit, evenly in eccentric anomaly, which keeps both of its ends smooth.
std::vector<Vec3> outline(const reference::OrbitalElements& orbit) {
  constexpr int points = 360;
  const double a = orbit.semi_major_axis, e = orbit.eccentricity;
  const Vec3 along = orbit.periapsis_direction, across = cross(orbit.normal, along);
  std::vector<Vec3> curve;
  for (int i = 0; i <= points; ++i) {
    const double anomaly = 2 * constants::pi * i / points;
    curve.push_back(a * (std::cos(anomaly) - e) * along +
                    a * std::sqrt(1 - e * e) * std::sin(anomaly) * across);
  }
  return curve;
}

/// Gives both axes the same span, or a thin ellipse would leave no room for the legend.
void make_square(Panel& panel) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  std::array low{infinity, infinity}, high{-infinity, -infinity};
  for (const Series& series : panel.series) {
    for (int a = 0; a < 2; ++a) {
      for (const double value : a == 0 ? series.x : series.y) {
        low[a] = std::min(low[a], value);
        high[a] = std::max(high[a], value);
      }
    }
  }
  const double half = 0.55 * std::max(high[0] - low[0], high[1] - low[1]);
  for (int a = 0; a < 2; ++a) {
    Axis& axis = a == 0 ? panel.x : panel.y;
    axis.min = (low[a] + high[a]) / 2 - half;
    axis.max = (low[a] + high[a]) / 2 + half;
  }
}

Panel paths(const KeplerRun& run, double orbits) {
  const Pair& pair = run.pair;
  const std::size_t rows = rows_until(pair.time, orbits * run.exact.elements().period);
  Panel panel{.title = fmt::format("{:.0f} orbits", orbits),
              .x = {.label = "x [AU]"},
              .y = {.label = "y [AU]"},
              .equal_aspect = true};
  for (int sink = 0; sink < 2; ++sink) {
    std::vector<Vec3> places(rows);
    for (std::size_t row = 0; row < rows; ++row)
      places[row] = pair.offset(sink, pair.relative[row].position);
    panel.series.push_back(scatter(places, rows, au, fmt::format("Sink {}", sink + 1), sink));
  }
  for (int sink = 0; sink < 2; ++sink) {
    Series exact{.label = sink == 0 ? "Kepler" : "",
                 .colour = colour::black,
                 .name = fmt::format("Kepler, sink {}", sink + 1)};
    for (const Vec3& point : outline(run.exact.elements())) {
      exact.x.push_back(pair.offset(sink, point).x / au);
      exact.y.push_back(pair.offset(sink, point).y / au);
    }
    panel.series.push_back(exact);
  }
  if (run.exact.elements().eccentricity > 0.8) make_square(panel);
  return panel;
}

Figure trajectories(const KeplerRun& run) {
  Figure figure{fmt::format("Two sinks about their centre of mass, e = {:.3f}",
                            run.exact.elements().eccentricity)};
  if (run.orbits() > 10.5) figure.panels.push_back(paths(run, 10));
  figure.panels.push_back(paths(run, run.orbits()));
  figure.columns = static_cast<int>(figure.panels.size());
  return figure;
}

Figure errors(const KeplerRun& run) {
  const auto orbits = scaled(run.pair.time, 1 / run.exact.elements().period);
  Figure figure{"Departures from the Kepler orbit", 2};
  for (const Deviation& deviation : run.deviations())
    figure.panels.push_back(deviation.panel(orbits, "Orbits", run.pair.code));
  return figure;
}

}  // namespace

std::vector<cli::Drawing> kepler_figures(const RunFolder& folder) {
  const auto run = std::make_shared<const KeplerRun>(folder);
  return {{"trajectories", [run] { return trajectories(*run); }},
          {"errors", [run] { return errors(*run); }}};
}

}  // namespace infall::problems::orbits
