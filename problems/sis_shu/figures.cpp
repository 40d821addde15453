#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/sis_shu/cloud.hpp"
#include "problems/sis_shu/larson_penston.hpp"
#include "problems/sis_shu/problem.hpp"
#include "problems/sis_shu/window.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::sis_shu {
namespace {

using namespace verify;
using constants::au;
using constants::solar_mass;
using constants::year;

Figure accretion(const Cloud& cloud, const RunFolder& run) {
  const double rate = cloud.accretion_rate() * year / solar_mass;
  double end = cloud.window_end() / year;
  for (const SinkTrack& sink : run.sinks()) end = std::max(end, sink.time.back() / year);
  const double emptied =
      std::min((cloud.mass() / cloud.accretion_rate() - cloud.start_time) / year, end);
  const double first = cloud.central_mass(0) / solar_mass;
  const Axis time{.label = "Time [yr]", .min = 0, .max = end};
  const Band window{cloud.window_start() / year, cloud.window_end() / year, "Checked window"};
  Panel mass{.x = time, .y = {.label = "Sink mass [M_{☉}]", .min = 0}, .bands = {window}};
  Panel rates{.x = time,
              .y = {.label = "Accretion rate [M_{☉} yr^{-1}]", .min = 0, .max = 1.5 * rate},
              .bands = {window}};
  for (const SinkTrack& sink : run.sinks()) {
    const std::string label = sink.id == run.sinks().front().id ? run.code() : "";
    const std::string name = label.empty() ? fmt::format("Sink {}", sink.id) : label;
    mass.series.push_back({.label = label,
                           .x = scaled(sink.time, 1 / year),
                           .y = scaled(sink.mass, 1 / solar_mass),
                           .name = name});
    const Series mean = mean_slopes(sink.time, sink.mass, 150);
    rates.series.push_back({.label = label,
                            .x = scaled(mean.x, 1 / year),
                            .y = scaled(mean.y, year / solar_mass),
                            .name = name});
  }
  mass.series.push_back(
      {"Shu (1977)", {0, emptied}, {first, first + rate * emptied}, Style::dashed, colour::black});
  rates.series.push_back({"Shu (1977)", {0, emptied}, {rate, rate}, Style::dashed, colour::black});
  // From when the sink has formed until the edge is felt.
  const ResidualOptions holds{.from = 0.5 * window.from, .to = 1.1 * window.to};
  for (Panel* panel : {&mass, &rates}) {
    if (!run.sinks().empty()) add_residuals(*panel, 0, panel->series.back(), holds);
  }
  return {fmt::format("Singular isothermal sphere, A = {:.4g}", cloud.shu.A()), 2, {mass, rates}};
}

Figure profiles(const Cloud& cloud, const RunFolder& run) {
  const std::vector<SnapshotFile>& snapshots = run.snapshots();
  const double r_acc = run.config().stored_number(keys::accretion_radius);
  const Panel empty{
      .x = {.label = "Radius [AU]", .log = true, .min = 0.5 * r_acc / au, .max = cloud.radius / au},
      .markers = {{r_acc / au, "r_{acc}"}}};
  std::vector<Panel> panels(3, empty);
  panels[0].y = {.label = "Density [g cm^{-3}]", .log = true, .min = 0.1 * cloud.density};
  panels[1].y = {.label = "Infall speed [km s^{-1}]", .min = 0};
  panels[2].y = {.label = "Mass flux [M_{☉} yr^{-1}]", .min = 0};
  const auto curves = [&](const RadialProfile& p, Style style, int colour,
                          const std::string& name) {
    const auto r = scaled(p.radius, 1 / au);
    return std::array<Series, 3>{
        {{"", r, p.density, style, colour, name},
         {"", r, scaled(p.radial_velocity, -1e-5), style, colour, name},
         {"", r, scaled(p.mass_flux, -year / solar_mass), style, colour, name}}};
  };
  int colour = 0;
  for (const SnapshotFile& file : snapshots) {
    const double time = file.time, outer = cloud.undisturbed_radius(time);
    if (time == 0 || outer <= r_acc) continue;
    const std::string when = fmt::format("t = {:.0f} yr", time / year);
    const std::vector<double> edges = logarithmic_edges(0.5 * r_acc, cloud.radius, 24);
    const auto exact = curves(cloud.exact_profile(time, logarithmic_edges(r_acc, outer, 60)),
                              Style::line, colour, "Shu (1977), " + when);
    auto found = curves(radial_profile(file.open(), cloud.centre(time), cloud.bulk_velocity, edges),
                        Style::points, colour, when);
    found[0].label = when;
    // Means over the same shells, since a shell's mean is not the value at its middle.
    const auto in_shells = curves(cloud.exact_profile(time, edges), Style::line, colour, "");
    for (std::size_t i = 0; i < panels.size(); ++i) {
      panels[i].series.insert(panels[i].series.end(), {exact[i], found[i]});
      Series reference = in_shells[i];
      reference.x = found[i].x;
      add_residuals(panels[i], panels[i].series.size() - 1, reference,
                    {.from = 2 * r_acc / au, .to = 0.8 * outer / au});
    }
    ++colour;
  }
  return {run.code() + " (points) and Shu's solution, where it holds (lines)", 1, panels};
}

Figure coefficient(const Cloud& cloud, const RunFolder& run) {
  Series curve{.label = "Similarity solution", .colour = colour::black};
  Series table{.label = "Shu (1977), Table 1", .style = Style::points, .colour = 0};
  for (const double A : logarithmic_edges(2, std::max(50.0, cloud.shu.A()), 40)) {
    curve.x.push_back(A);
    curve.y.push_back(reference::ShuSolution(std::clamp(A, 2.0, 1000.0)).m0());
  }
  for (const reference::ShuTableRow& row : reference::shu_table()) {
    table.x.push_back(row.A);
    table.y.push_back(row.m0);
  }
  Panel panel{.x = {.label = "Instability parameter A", .log = true},
              .y = {.label = "m_{0}", .log = true},
              .series = {curve, table}};
  try {
    const double share = measured_rate(cloud, run.sink(0)) / cloud.accretion_rate();
    panel.series.push_back(
        {run.code(), {cloud.shu.A()}, {cloud.shu.m0() * share}, Style::points, 1});
    add_residuals(panel, 2, {.x = {cloud.shu.A()}, .y = {cloud.shu.m0()}});
  } catch (const InputError&) {
    // The check of the rate says why there is none.
  }
  return {"The accretion rate in units of c_{s}^{3} / G", 1, {panel}};
}

}  // namespace

std::vector<cli::Drawing> figures(const RunFolder& run) {
  if (Parameters parameters = run.config(); is_larson_penston(parameters))
    return {{"accretion",
             [cloud = LarsonPenstonCloud(parameters), &run] { return cloud.figure(run); }}};
  const Cloud cloud = cloud_of(run);
  return {{"accretion", [=, &run] { return accretion(cloud, run); }},
          {"profiles", [=, &run] { return profiles(cloud, run); }},
          {"m0", [=, &run] { return coefficient(cloud, run); }}};
}

}  // namespace infall::problems::sis_shu
