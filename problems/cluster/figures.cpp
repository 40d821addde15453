#include <fmt/core.h>

#include <map>

#include "problems/cluster/measures.hpp"
#include "problems/cluster/panels.hpp"
#include "problems/cluster/problem.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"

namespace infall::problems::cluster {
namespace {

using namespace verify;

std::string census_label(const Cloud& cloud, double time, std::size_t sinks) {
  return fmt::format("{}, {}", time_label(cloud, time), counted_sinks(sinks));
}

Figure maps(const Cloud& cloud, const RunFolder& run) {
  Figure figure{"The cloud seen along z; dots are sinks", 3, {}};
  for (const SnapshotFile& file : run.snapshots()) {
    const Snapshot snapshot = file.open();
    figure.panels.push_back(
        map_panel(cloud, snapshot, census_label(cloud, file.time, snapshot.sinks().size())));
  }
  return figure;
}

Figure profiles(const Cloud& cloud, const RunFolder& run) {
  ProfilePanels panels;
  for (const SnapshotFile& file : run.snapshots()) {
    constexpr std::size_t colours = 7;
    panels.add(cloud, file.open(), time_label(cloud, file.time),
               panels.mass.series.size() < colours ? Style::line : Style::dashed);
  }
  return {"Profiles about the cloud's centre", 1, {panels.mass, panels.density, panels.velocity}};
}

Figure mass_functions(const Cloud& cloud, const RunFolder& run) {
  MassFunctions rows;
  std::vector<double> times;
  if (run.foreign() != nullptr) {
    times = {SinkCensus(run).end()};
  } else {
    for (const SnapshotFile& file : run.snapshots()) times.push_back(file.time);
  }
  for (const double time : times) {
    const std::vector<double> masses = sink_masses(run, time);
    if (masses.empty()) continue;
    const std::string title = census_label(cloud, time, masses.size());
    rows.begin_row(title, title);
    rows.add(masses);
  }
  return rows.figure("Mass functions of the sinks");
}

Figure own_growth(const Cloud& cloud, const RunFolder& run) { return growth(cloud, {&run}); }

Figure spectrum(const Cloud& cloud, const RunFolder& run) {
  const Spectrum modes(cloud, run);
  std::map<long, std::array<double, 3>> shells;  // count, Σ k and Σ compensated power
  double level = 0;
  for (std::size_t i = 0; i < modes.power.size(); ++i) {
    const double k = modes.wave_number[i],
                 compensated = modes.power[i] / std::pow(k, cloud.eddies.spectral_index);
    auto& shell = shells[std::lround(k)];
    shell = {shell[0] + 1, shell[1] + k, shell[2] + compensated};
    level += compensated / modes.power.size();
  }
  Series found{.label = "Initial state", .style = Style::points};
  Series law{.label = fmt::format("k^{{{:g}}}", cloud.eddies.spectral_index),
             .colour = colour::black};
  for (const auto& entry : shells) {
    const auto& shell = entry.second;
    const double k = shell[1] / shell[0], shape = 1e-10 * std::pow(k, cloud.eddies.spectral_index);
    found.x.push_back(k);
    found.y.push_back(shell[2] / shell[0] * shape);
    law.y.push_back(level * shape);
  }
  law.x = found.x;
  return {"",
          1,
          {{.x = {.label = "Waves per box, k", .log = true},
            .y = {.label = "Power in one mode [km^{2} s^{-2}]", .log = true},
            .series = {found, law}}}};
}

}  // namespace

std::vector<cli::Drawing> figures(const RunFolder& run) {
  Parameters parameters = run.config();
  const Cloud cloud(parameters);
  std::vector<cli::Drawing> drawings;
  const auto add = [&](const char* name, Figure (*draw)(const Cloud&, const RunFolder&)) {
    drawings.push_back({name, [=, &run] { return draw(cloud, run); }});
  };
  add("column_density", maps);
  add("profiles", profiles);
  add("mass_functions", mass_functions);
  add("growth", own_growth);
  if (cloud.velocity_dispersion > 0 && !run.uses_sph()) add("spectrum", spectrum);
  if (cloud.compare_with_all_checks && has_companions(run)) add("comparison", comparison);
  return drawings;
}

}  // namespace infall::problems::cluster
