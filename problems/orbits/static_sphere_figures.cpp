#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/orbits/static_sphere.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::orbits {
namespace {

using namespace verify;
using constants::au;

Series exact_circle(const SinkTrack& track) {
  Series circle{.colour = colour::black, .name = fmt::format("Exact, sink {}", track.id)};
  const double radius = norm(track.position.front()) / au;
  for (int degrees = 0; degrees <= 360; degrees += 2) {
    circle.x.push_back(radius * std::cos(degrees * constants::pi / 180));
    circle.y.push_back(radius * std::sin(degrees * constants::pi / 180));
  }
  return circle;
}

Figure trajectories(const StaticSphere& sphere, const std::vector<SinkTrack>& tracks, double end) {
  const double all = end / sphere.inner_period();
  Figure figure{"Test sinks (points) and their exact circles (lines)"};
  for (const double orbits : {1.0, 10.0, all}) {
    if (orbits != all && orbits > all - 0.5) continue;
    Panel panel{.title = fmt::format("Inner orbits: {:.0f}", orbits),
                .x = {.label = "x [AU]"},
                .y = {.label = "y [AU]"},
                .equal_aspect = true};
    int colour = 0;
    for (const SinkTrack& track : tracks) {
      const std::size_t rows = rows_until(track.time, orbits * sphere.inner_period());
      panel.series.push_back(scatter(track.position, rows, au, "", colour++));
      panel.series.back().name = fmt::format("Sink {}", track.id);
      panel.series.push_back(exact_circle(track));
    }
    figure.panels.push_back(panel);
  }
  figure.columns = static_cast<int>(figure.panels.size());
  return figure;
}

Figure radii(const StaticSphere& sphere, const std::vector<SinkTrack>& tracks, double end) {
  const double all = end / sphere.inner_period(), limit = 100 * sphere.tolerance;
  Panel panel{.x = {.label = "Inner orbits", .min = 0, .max = all},
              .y = {.label = "Change of radius [%]"}};
  for (const SinkTrack& track : tracks) {
    panel.series.push_back({fmt::format("Sink {}", track.id),
                            scaled(track.time, 1 / sphere.inner_period()),
                            scaled(radius_errors(track), 100)});
  }
  panel.series.push_back({"Allowed", {0, all}, {limit, limit}, Style::dashed, colour::black});
  panel.series.push_back(
      {"", {0, all}, {-limit, -limit}, Style::dashed, colour::black, "Allowed, below"});
  return {"Departures from the exact circles", 1, {panel}};
}

/// The outlines of the blocks that stand on the plane z = 0.
Series block_outlines(const Snapshot& snapshot, double block_cells) {
  Series outlines{.name = "Blocks"};
  snapshot.for_each_cell([&](const Cell& cell) {
    const double side = block_cells * cell.size;
    const Vec3 low = cell.centre - 0.5 * cell.size * Vec3{1, 1, 1};
    const auto starts_block = [&](int a) {
      return std::abs(std::remainder(low[a] - snapshot.box().low[a], side)) < 0.5 * cell.size;
    };
    if (std::abs(low.z) > 0.5 * cell.size || !starts_block(0) || !starts_block(1)) return;
    for (const double x : {0.0, side, side, 0.0, 0.0, missing})
      outlines.x.push_back((low.x + x) / au);
    for (const double y : {0.0, 0.0, side, side, 0.0, missing})
      outlines.y.push_back((low.y + y) / au);
  });
  return outlines;
}

Figure mesh(const StaticSphere& sphere, const RunFolder& run) {
  Figure figure{"The sinks, and the blocks in their plane", 2};
  for (const double time : {0.0, sphere.inner_period()}) {
    const Snapshot snapshot = run.snapshot_nearest(time);
    Series sinks{.style = Style::points, .colour = 1, .name = "Sinks"};
    for (const SnapshotSink& sink : snapshot.sinks()) {
      sinks.x.push_back(sink.position.x / au);
      sinks.y.push_back(sink.position.y / au);
    }
    const double width = snapshot.box().high.x - snapshot.box().low.x;
    figure.panels.push_back(
        {.title = fmt::format("Inner orbits: {:.3g}", snapshot.time() / sphere.inner_period()),
         .x = {.label = "x [AU]"},
         .y = {.label = "y [AU]"},
         .series = {block_outlines(snapshot, run.config().stored_number(keys::block_cells)), sinks},
         .equal_aspect = true,
         .image = column_density(snapshot, 2, {}, width, 128).in_units_of(au),
         .colour_bar = {.label = "Column density [g cm^{-2}]", .log = true}});
  }
  return figure;
}

}  // namespace

std::vector<cli::Drawing> static_sphere_figures(const RunFolder& run) {
  Parameters parameters = run.config();
  const StaticSphere sphere(parameters);
  const double end = run.config().stored_number(keys::end_time);
  return {{"trajectories", [=, &run] { return trajectories(sphere, run.sinks(), end); }},
          {"radii", [=, &run] { return radii(sphere, run.sinks(), end); }},
          {"mesh", [=, &run] { return mesh(sphere, run); }}};
}

}  // namespace infall::problems::orbits
