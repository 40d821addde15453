#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "problems/orbits/pythagorean.hpp"

namespace infall::problems::orbits {
namespace {

using namespace verify;

Panel paths(const PythagoreanRun& run, double from, double to) {
  constexpr int points = 1500;
  constexpr std::size_t max_rows = 250;
  Panel panel{.title = fmt::format("Time {:.0f} to {:.0f}", from, to),
              .x = {.label = "x [length units]", .min = -5, .max = 5},
              .y = {.label = "y [length units]", .min = -5, .max = 5},
              .equal_aspect = true};
  const std::size_t first = from > 0 ? rows_until(run.triple.time, from) : 0;
  const std::size_t last = rows_until(run.triple.time, to);
  std::array<Series, 3> exact;
  for (int i = 0; i <= points; ++i) {
    const auto positions = run.exact.at(std::lerp(from, to, double(i) / points)).position;
    for (int k = 0; k < 3; ++k) {
      exact[k].x.push_back(positions[k].x);
      exact[k].y.push_back(positions[k].y);
    }
  }
  for (int k = 0; k < 3; ++k) {
    Series sink{.label = fmt::format("Mass {}", reference::PythagoreanOrbit::masses[k]),
                .style = Style::points,
                .colour = k};
    for (std::size_t row = first; row < last; row += (last - first) / max_rows + 1) {
      sink.x.push_back(run.triple.rows[row].position[k].x);
      sink.y.push_back(run.triple.rows[row].position[k].y);
    }
    panel.series.push_back(sink);
    exact[k].colour = colour::black;
    exact[k].name = fmt::format("Reference, mass {}", reference::PythagoreanOrbit::masses[k]);
  }
  exact[0].label = "Reference";
  panel.series.insert(panel.series.end(), exact.begin(), exact.end());
  return panel;
}

Figure trajectories(const PythagoreanRun& run) {
  Figure figure{fmt::format("The Pythagorean three-body problem: {}", run.code), 2};
  constexpr std::array times{0.0, PythagoreanRun::window, 40.0, 55.0, 70.0};
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (i == 1 || run.triple.time.back() > times[i - 1] + 1)
      figure.panels.push_back(paths(run, times[i - 1], times[i]));
  }
  figure.columns = std::min<int>(figure.panels.size(), 2);
  return figure;
}

Figure errors(const PythagoreanRun& run) {
  Figure figure{"Departures from the reference", 2};
  for (const Deviation& error : {run.orbit_error(run.exact.end_time()), run.energy_error()}) {
    figure.panels.push_back(error.panel(run.triple.time, "Time [time units]", run.code));
    figure.panels.back().markers = {{run.exact.closest_pass().time, "Closest pass"}};
  }
  figure.panels.front().series.back().x.back() = PythagoreanRun::window;
  return figure;
}

}  // namespace

std::vector<cli::Drawing> pythagorean_figures(const RunFolder& folder) {
  const auto run = std::make_shared<const PythagoreanRun>(folder);
  return {{"trajectories", [run] { return trajectories(*run); }},
          {"errors", [run] { return errors(*run); }}};
}

}  // namespace infall::problems::orbits
