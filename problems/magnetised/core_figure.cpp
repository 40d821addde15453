#include <fmt/core.h>

#include "common/keys.hpp"
#include "problems/magnetised/core.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::magnetised {
namespace {

using namespace verify;
using constants::au;

/// While the cloud is symmetric about z, a field line encloses the same flux at every height. This
/// is the one that started `radius` from the axis; `axial` is B_z over its first value, in the
/// plane y = 0.
Series field_line(const Image& axial, double radius) {
  const double pixel = (axial.x_max - axial.x_min) / static_cast<double>(axial.nx);
  Series line;
  for (std::size_t row = 0; row < axial.ny; ++row) {
    double enclosed = 0, x = missing;  // the flux over π, and so a radius squared
    for (std::size_t i = 0; i < axial.nx / 2 && std::isnan(x); ++i) {
      const double inner = static_cast<double>(i) * pixel;
      const double strength = axial.at(axial.nx / 2 + i, row);
      const double more = strength * pixel * (2 * inner + pixel);
      if (enclosed + more >= radius * radius)
        x = std::sqrt(inner * inner + (radius * radius - enclosed) / strength);
      enclosed += more;
    }
    line.x.push_back(x / au);
    line.y.push_back(axial.y_centre(row) / au);
  }
  return line;
}

Panel side_view(const Core& core, const RunFolder& run, const Snapshot& snapshot) {
  const double reach = 1.3 * core.radius / au;
  const Image density = slice(
      snapshot, 0, [](const Cell& cell) { return cell.density; }, 1);
  Panel panel{.title = fmt::format("t = {:.2f} t_{{ff}}", snapshot.time() / core.free_fall_time),
              .x = {.label = "x [AU]", .min = -reach, .max = reach},
              .y = {.label = "z [AU]", .min = -reach, .max = reach},
              .equal_aspect = true,
              .image = density.in_units_of(au),
              .colour_bar = {.label = "Density [g cm^{-3}]",
                             .log = true,
                             .min = core.density() / core.contrast,
                             .max = std::max(run.config().stored_number(keys::density_threshold),
                                             10 * core.density())}};
  const Image axial = slice(
      snapshot, 0, [&](const Cell& cell) { return cell.magnetic_field.z / core.field.strength; },
      1);
  for (const double start : {0.2, 0.45, 0.7, 0.95, 1.2}) {
    Series line = field_line(axial, start * core.radius);
    line.name = fmt::format("Field line from x = {:g} R", start);
    panel.series.insert(
        panel.series.end(),
        {line, {.x = scaled(line.x, -1), .y = line.y, .name = line.name + ", mirrored"}});
  }
  for (const SnapshotSink& sink : snapshot.sinks()) {
    panel.circles.push_back({sink.position.x / au, sink.position.z / au,
                             run.config().stored_number(keys::accretion_radius) / au});
  }
  return panel;
}

}  // namespace

Figure Core::figure(const RunFolder& run) const {
  if (run.foreign() != nullptr) {
    const SinkCensus census(run);
    const Series growth{run.code(), scaled(census.time, 1 / free_fall_time),
                        scaled(census.mass, 1 / mass)};
    return {"",
            1,
            {{.x = {.label = "Time [t_{ff}]", .min = 0},
              .y = {.label = "Mass in sinks / cloud", .min = 0},
              .series = {growth}}}};
  }
  Figure figure{
      fmt::format("A cloud with {:g} times the critical mass-to-flux ratio; lines are the "
                  "field, and circles are sinks",
                  field.mass_to_flux),
      3};
  const Table& history = run.history();
  const double end = history.column("time").back();
  for (const double part : {0.3, 0.55, 1.0})
    figure.panels.push_back(side_view(*this, run, run.snapshot_nearest(part * end)));

  const Axis time{.label = "Time [t_{ff}]", .min = 0};
  const auto curve = [&](const char* label, const char* column, double unit) {
    return Series{.label = label,
                  .x = scaled(history.column("time"), 1 / free_fall_time),
                  .y = scaled(history.column(column), 1 / unit),
                  .name = *label == 0 ? run.code() : ""};
  };
  const double threshold = run.config().stored_number(keys::density_threshold);
  figure.panels.push_back({.x = time,
                           .y = {.label = "Fraction", .min = 0},
                           .series = {curve("Peak density / threshold", "max_density", threshold),
                                      curve("Mass in sinks / cloud", "sink_mass", mass)}});
  figure.panels.push_back({.x = time,
                           .y = {.label = "Peak Alfvén speed / sound speed", .min = 0},
                           .series = {curve("", "max_alfven_speed", sound_speed)}});
  figure.panels.push_back(divergence_panel(run, time.label, free_fall_time));
  return figure;
}

}  // namespace infall::problems::magnetised
