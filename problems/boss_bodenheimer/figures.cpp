#include <fmt/core.h>

#include <cmath>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/boss_bodenheimer/core.hpp"
#include "problems/boss_bodenheimer/problem.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/maps.hpp"

namespace infall::problems::boss_bodenheimer {
namespace {

using namespace verify;

Figure sequence(const Core& core, const RunFolder& run) {
  const double column = 2 * core.density * core.radius;
  double reach = 0.3 * core.radius;
  for (const SinkTrack& sink : run.sinks()) {
    for (const Vec3& position : sink.position) reach = std::fmax(reach, 1.3 * norm(position));
  }
  const MapView view{.width = 2 * reach,
                     .unit = constants::au,
                     .unit_name = "AU",
                     .least = 0.5 * column,
                     .sink_radius = run.config().stored_number(keys::accretion_radius)};
  Figure figure{"The rotating core, seen along its axis; circles are sinks", 3, {}};
  for (const SnapshotFile& file : run.snapshots()) {
    if (file.time == 0 && run.snapshots().size() > 1) continue;
    figure.panels.push_back(column_density_panel(
        file.open(), view, fmt::format("t = {:.2f} t_{{ff}}", file.time / core.free_fall_time)));
  }
  // The brightest pixel depends on the resolution, so the common scale follows it.
  double most = 10 * view.least;
  for (const Panel& panel : figure.panels) {
    if (panel.image) most = std::fmax(most, largest_magnitude(panel.image->values));
  }
  for (Panel& panel : figure.panels) panel.colour_bar.max = most;
  return figure;
}

Figure histories(const Core& core, const RunFolder& run) {
  const Axis time{.label = "Time [t_{ff}]"};
  Panel masses{.x = time, .y = {.label = "Sink mass [M_{☉}]", .min = 0}};
  constexpr int named = 4, grey = 6;
  int place = 0;
  for (const SinkTrack& sink : run.sinks()) {
    const std::string label = place < named    ? fmt::format("Sink {}", sink.id)
                              : place == named ? "Later sinks"
                                               : "";
    // Twins lie on top of each other.
    const Style style = place < named && place % 2 == 1 ? Style::dashed : Style::line;
    masses.series.push_back({label, scaled(sink.time, 1 / core.free_fall_time),
                             scaled(sink.mass, 1 / constants::solar_mass), style,
                             place < named ? place : grey, fmt::format("Sink {}", sink.id)});
    ++place;
  }
  if (run.foreign() != nullptr && run.foreign_gas() == nullptr) return {"", 1, {masses}};
  const auto t = scaled(run.history().column("time"), 1 / core.free_fall_time);
  const Panel spin{.x = time,
                   .y = {.label = "Angular momentum / exact value"},
                   .series = {{"Gas, sinks and spins", t,
                               scaled(run.history().column("lz"), 1 / core.angular_momentum())},
                              {"Exact", {0, t.back()}, {1, 1}, Style::dashed, colour::black}}};
  if (run.sinks().empty()) return {"", 1, {spin}};
  return {"", 2, {masses, spin}};
}

}  // namespace

std::vector<cli::Drawing> figures(const RunFolder& run) {
  Parameters parameters = run.config();
  const Core core(parameters);
  return {{"column_density", [=, &run] { return sequence(core, run); }},
          {"histories", [=, &run] { return histories(core, run); }}};
}

}  // namespace infall::problems::boss_bodenheimer
