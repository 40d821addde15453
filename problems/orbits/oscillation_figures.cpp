#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "common/constants.hpp"
#include "problems/orbits/oscillation.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/periodic.hpp"

namespace infall::problems::orbits {
namespace {

using namespace verify;
using constants::au;

/// Both sinks' exact paths through one sweep of the box.
std::vector<Series> exact_paths(const OscillationRun& run) {
  const Pair& pair = run.pair;
  const double span = std::min(pair.time.back(), passages_per_sweep * run.exact_passage_time.value);
  std::vector<double> times(50 * passages_per_sweep);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = span * (i + 0.5) / times.size();
  const reference::OrbitHistory history = run.exact.evolve(pair.relative.front(), times);
  std::vector<Series> paths{
      {.label = "Reference", .colour = colour::black, .name = "Reference, sink 1"},
      {.colour = colour::black, .name = "Reference, sink 2"}};
  for (std::size_t i = 0; i < times.size(); ++i) {
    for (int sink = 0; sink < 2; ++sink) {
      const Vec3 place = nearest_image(pair.centre.front() + times[i] * pair.centre_velocity +
                                           pair.offset(sink, history.states[i].position),
                                       pair.periodic_size);
      paths[sink].x.push_back(place.x / au);
      paths[sink].y.push_back(place.y / au);
    }
  }
  return paths;
}

Figure trajectories(const OscillationRun& run, const std::vector<SinkTrack>& tracks) {
  Panel paths{.x = {.label = "x [AU]"}, .y = {.label = "y [AU]"}};
  for (int sink = 0; sink < 2; ++sink) {
    paths.series.push_back(scatter(tracks[sink].position, run.pair.time.size(), au,
                                   fmt::format("Sink {}", sink + 1), sink));
  }
  for (const Series& path : exact_paths(run)) paths.series.push_back(path);
  const auto passages = scaled(run.pair.time, 1 / run.exact_passage_time.value);
  return {fmt::format("{:.0f} passages through the softened core", passages.back()),
          1,
          {paths, run.deviations().front().panel(passages, "Passages", run.pair.code)}};
}

/// The pull that the sinks felt is the change of their relative speed² / 2 with separation.
Series felt_pull(const OscillationRun& run, double reach) {
  std::vector<std::pair<double, double>> rows;
  for (const auto& [r, v] : run.pair.relative) rows.emplace_back(norm(r), -dot(v, v) / 2);
  std::sort(rows.begin(), rows.end());
  const double length = run.softening_radius;
  const double potential = constants::G * run.pair.total_mass() / length;
  std::vector<double> x, y;
  for (const auto& [separation, depth] : rows) {
    if (separation > reach * length) break;
    x.push_back(separation / length);
    y.push_back(depth / potential);
  }
  Series pull = mean_slopes(x, y, 50);
  pull.label = "Felt in this run";
  pull.style = Style::points;
  return pull;
}

Figure softening(const OscillationRun& run) {
  constexpr double reach = 2;
  const double unit = run.exact.acceleration(run.softening_radius);
  Series spline{.label = "Spline", .colour = colour::black}, plummer{.label = "Plummer"};
  Series newton{.label = "Newton", .style = Style::dashed};
  for (int i = 0; i <= 200; ++i) {
    const double u = reach * i / 200;
    spline.x.push_back(u);
    spline.y.push_back(run.exact.acceleration(u * run.softening_radius) / unit);
    plummer.y.push_back(u / std::pow(1 + u * u, 1.5));
    newton.y.push_back(1 / (u * u));
  }
  plummer.x = newton.x = spline.x;
  Panel panel{.x = {.label = "r / r_{soft}", .min = 0, .max = reach},
              .y = {.label = "g [G M / r_{soft}^{2}]", .min = 0, .max = 4},
              .series = {felt_pull(run, reach), plummer, newton, spline},
              .legend = Legend::top_right};
  add_residuals(panel, 0, spline);
  return {"Softened gravity", 1, {panel}};
}

}  // namespace

std::vector<cli::Drawing> oscillation_figures(const RunFolder& folder) {
  const auto run = std::make_shared<const OscillationRun>(folder);
  return {{"trajectories", [run, &folder] { return trajectories(*run, folder.sinks()); }},
          {"softening", [run] { return softening(*run); }}};
}

}  // namespace infall::problems::orbits
