#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/boss_bodenheimer/core.hpp"
#include "problems/boss_bodenheimer/problem.hpp"
#include "verify/maps.hpp"
#include "verify/series.hpp"

namespace infall::problems::boss_bodenheimer {
namespace {

using namespace verify;

Figure sequence(const Core& core, const RunFolder& run) {
  const double column = 2 * core.density * core.radius;
  const MapView view{
      1.2 * core.radius, constants::au, "AU",
      0.25 * column,     300 * column,  run.config().stored_number("sinks.accretion_radius")};
  Figure figure{"The rotating core, seen along its axis; circles are sinks", 3, {}};
  for (const SnapshotFile& file : run.snapshots()) {
    if (file.time == 0 && run.snapshots().size() > 1) continue;
    figure.panels.push_back(
        column_density_panel(Snapshot(file.path), view,
                             fmt::format("t = {:.2f} t_{{ff}}", file.time / core.free_fall_time)));
  }
  return figure;
}

Figure histories(const Core& core, const RunFolder& run) {
  const Axis time{.label = "Time [t_{ff}]"};
  Panel masses{.x = time, .y = {.label = "Sink mass [solar masses]", .min = 0}};
  for (const SinkTrack& sink : run.sinks()) {
    masses.series.push_back({fmt::format("Sink {}", sink.id),
                             scaled(sink.time, 1 / core.free_fall_time),
                             scaled(sink.mass, 1 / constants::solar_mass),
                             sink.id % 2 == 0 ? Style::dashed : Style::line});
  }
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
