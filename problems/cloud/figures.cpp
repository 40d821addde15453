#include <fmt/core.h>

#include "problems/cloud/cases.hpp"
#include "problems/shared/field_errors.hpp"
#include "problems/shared/sink_masses.hpp"
#include "problems/shared/sink_panels.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/maps.hpp"

namespace infall::problems::cloud {
namespace {

using namespace verify;

/// At most six: the last, and those before it at even strides.
std::vector<SnapshotFile> shown_snapshots(const RunFolder& run) {
  std::vector<SnapshotFile> all = run.snapshots();
  if (is_case(run, "driven-box") && all.size() > 2) {  // It starts uniform.
    const double blank = box_of(run).first_kick_time() * (1 + 1e-9);
    std::erase_if(all, [&](const SnapshotFile& file) { return file.time <= blank; });
  }
  constexpr std::size_t most = 6;
  if (all.size() <= most) return all;
  std::vector<SnapshotFile> shown;
  for (std::size_t i = 0; i < most; ++i) shown.push_back(all[i * (all.size() - 1) / (most - 1)]);
  return shown;
}

MapView view_of(const Scales& scales, const RunFolder& run) {
  const Vec3 box = run.config().stored_vector(keys::box_size);
  const double width =
      std::min(std::max(box.x, box.y), is_case(run, "core") ? 3 * scales.radius : HUGE_VAL);
  const double column = scales.mass / (constants::pi * scales.radius * scales.radius);
  const bool in_parsecs = width > 0.2 * constants::parsec, in_cm = width < 0.1 * constants::au;
  return {width,
          in_parsecs ? constants::parsec
          : in_cm    ? 1
                     : constants::au,
          in_parsecs ? "pc"
          : in_cm    ? "cm"
                     : "AU",
          0.05 * column, (is_case(run, "driven-box") ? 10 : 50) * column};
}

Figure maps(const RunFolder& run) {
  const Scales scales = scales_of(run);
  Figure figure{"The gas seen along z; dots are sinks", 3, {}};
  for (const SnapshotFile& file : shown_snapshots(run)) {
    const Snapshot snapshot = file.open();
    const std::string time =
        is_case(run, "driven-box")
            ? fmt::format("t = {:.1f} t_{{turb}}", file.time / box_of(run).turnover_time())
            : time_label(file.time, scales.free_fall_time);
    const std::size_t sinks = snapshot.sinks().size();
    figure.panels.push_back(column_density_panel(
        snapshot, view_of(scales, run), sinks == 0 ? time : time + ", " + counted_sinks(sinks)));
  }
  return figure;
}

Figure growth(const RunFolder& run) {
  const Scales scales = scales_of(run);
  GrowthPanels sinks(scales.mass, scales.free_fall_time);
  sinks.add(run, "", 0);
  const auto time = scaled(run.history().column("time"), 1 / scales.free_fall_time);
  Figure figure{"",
                2,
                {{.x = sinks.mass.x,
                  .y = {.label = "Peak density [g cm^{-3}]", .log = true},
                  .series = {{"Gas", time, run.history().column("max_density")}}}}};
  if (run.config().stored_flag(keys::creation) && !time.empty()) {
    const double threshold = run.config().stored_number(keys::density_threshold);
    figure.panels[0].series.push_back({"Sinks' threshold",
                                       {0, time.back()},
                                       {threshold, threshold},
                                       Style::dashed,
                                       colour::black});
  }
  if (run.history().has("divergence_error"))
    figure.panels.push_back(divergence_panel(run, sinks.mass.x.label, scales.free_fall_time));
  if (!run.sinks().empty()) {
    sinks.count.series[0].name = sinks.mass.series[0].name = "Sinks";
    sinks.count.x.min = sinks.mass.x.min = scales.gravity_time / scales.free_fall_time;
    figure.panels.insert(figure.panels.end(), {sinks.count, sinks.mass});
  }
  if (figure.panels.size() % 2 == 1) figure.columns = static_cast<int>(figure.panels.size());
  return figure;
}

Figure mass_function(const RunFolder& run) {
  const std::vector<double>& time = run.history().column("time");
  const std::vector<double> masses = time.empty() ? time : sink_masses(run, time.back());
  if (masses.empty()) throw Unsupported("there is no sink");
  MassFunctions rows;
  rows.begin_row("", "");
  rows.add(masses);
  return rows.figure(
      fmt::format("The mass function of the {} at the end", counted_sinks(masses.size())));
}

}  // namespace

std::vector<cli::Drawing> figures(const RunFolder& run) {
  std::vector<cli::Drawing> drawings{{"column_density", [&run] { return maps(run); }},
                                     {"growth", [&run] { return growth(run); }},
                                     {"mass_function", [&run] { return mass_function(run); }}};
  if (is_case(run, "driven-box"))
    drawings.push_back({"turbulence", [&run] { return box_of(run).figure(run); }});
  return drawings;
}

}  // namespace infall::problems::cloud
