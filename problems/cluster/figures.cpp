#include <fmt/core.h>

#include <map>

#include "common/constants.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/cluster/problem.hpp"
#include "verify/maps.hpp"
#include "verify/profiles.hpp"
#include "verify/series.hpp"

namespace infall::problems::cluster {
namespace {

using namespace verify;
using constants::parsec;
using constants::solar_mass;

std::string time_label(const Cloud& cloud, double time) {
  return fmt::format("t = {:.1f} t_{{ff}}", time / cloud.free_fall_time);
}

std::string census_label(const Cloud& cloud, double time, std::size_t sinks) {
  return fmt::format("{}, {} sink{}", time_label(cloud, time), sinks, sinks == 1 ? "" : "s");
}

Figure maps(const Cloud& cloud, const RunFolder& run) {
  const double column = 2 * cloud.density() * cloud.radius;
  const MapView view{cloud.box_side(), parsec, "pc", 0.03 * column, 30 * column};
  Figure figure{"The cloud seen along z; dots are sinks", 3, {}};
  for (const SnapshotFile& file : run.snapshots()) {
    const Snapshot snapshot(file.path);
    figure.panels.push_back(column_density_panel(
        snapshot, view, census_label(cloud, file.time, snapshot.sinks().size())));
  }
  return figure;
}

Figure profiles(const Cloud& cloud, const RunFolder& run) {
  const Axis radius{.label = "Radius [pc]", .log = true};
  Panel mass{.x = radius, .y = {.label = "Enclosed gas and sinks [M_{☉}]", .log = true}};
  Panel density{.x = radius, .y = {.label = "Gas density [g cm^{-3}]", .log = true}};
  Panel velocity{.x = radius, .y = {.label = "Radial velocity [km s^{-1}]"}};
  const std::vector<double> edges = logarithmic_edges(0.04 * cloud.radius, 1.2 * cloud.radius, 20);
  for (const SnapshotFile& file : run.snapshots()) {
    const Snapshot snapshot(file.path);
    RadialProfile profile = radial_profile(snapshot, {}, {}, edges);
    for (const SnapshotSink& sink : snapshot.sinks()) {
      for (std::size_t i = 1; i < edges.size(); ++i)
        profile.enclosed_mass[i - 1] += norm(sink.position) < edges[i] ? sink.mass : 0;
    }
    const auto r = scaled(profile.radius, 1 / parsec);
    mass.series.push_back({time_label(cloud, file.time),
                           scaled({edges.begin() + 1, edges.end()}, 1 / parsec),
                           scaled(profile.enclosed_mass, 1 / solar_mass)});
    density.series.push_back({"", r, profile.density});
    velocity.series.push_back({"", r, scaled(profile.radial_velocity, 1e-5)});
  }
  return {"Profiles about the cloud's centre", 1, {mass, density, velocity}};
}

/// A row of panels for each time, all with one range of mass.
Figure mass_functions(const Cloud& cloud, const RunFolder& run) {
  constexpr double bins_per_decade = 4;
  const auto bin_of = [](double m) {
    return static_cast<int>(std::floor(bins_per_decade * std::log10(m)));
  };
  Figure figure{"Mass functions of the sinks", 2, {}};
  Axis mass{.label = "Sink mass [M_{☉}]", .log = true};
  for (const SnapshotFile& file : run.snapshots()) {
    const std::vector<double> masses = scaled(sink_masses(run, file.time), 1 / solar_mass);
    if (masses.empty()) continue;
    Series histogram, steps;
    std::map<int, double> bins;
    for (std::size_t i = 0; i < masses.size(); ++i) {
      ++bins[bin_of(masses[i])];
      steps.x.insert(steps.x.end(), {masses[i], masses[i]});
      steps.y.insert(steps.y.end(), {1.0 * i / masses.size(), (i + 1.0) / masses.size()});
    }
    for (int bin = bin_of(masses.front()); bin <= bin_of(masses.back()) + 1; ++bin) {
      histogram.x.insert(histogram.x.end(), 2, std::pow(10, bin / bins_per_decade));
      histogram.y.insert(histogram.y.end(), {bins[bin - 1], bins[bin]});
    }
    mass.min = std::fmin(mass.min.value_or(missing), histogram.x.front() / 1.3);
    mass.max = std::fmax(mass.max.value_or(missing), histogram.x.back() * 1.3);
    const std::string title = census_label(cloud, file.time, masses.size());
    figure.panels.push_back({title, {}, {.label = "Sinks per 0.25 dex", .min = 0}, {histogram}});
    figure.panels.push_back({title, {}, {"Cumulative share", false, 0, 1.05}, {steps}});
  }
  if (figure.panels.empty()) throw InputError("no sink formed");
  for (Panel& panel : figure.panels) panel.x = mass;
  return figure;
}

Figure growth(const Cloud& cloud, const RunFolder& run) {
  const auto time = scaled(run.history().column("time"), 1 / cloud.free_fall_time);
  const Axis axis{.label = "Time [t_{ff}]", .min = 0};
  Panel count{.x = axis,
              .y = {.label = "Number of sinks", .min = 0},
              .series = {{"Infall", time, run.history().column("sinks")}}};
  Panel mass{
      .x = axis,
      .y = {.label = "Mass in sinks / cloud's mass", .min = 0},
      .series = {{"Infall", time, scaled(run.history().column("sink_mass"), 1 / cloud.mass)}}};
  if (is_like_published(cloud)) {
    Series counts{.label = "Federrath et al. (2010), 512^{3}",
                  .style = Style::points,
                  .colour = colour::black},
        masses = counts;
    for (const Epoch& epoch : epochs) {
      counts.x.push_back(epoch.time);
      counts.y.push_back(epoch.sinks);
      masses.y.push_back(epoch.solar_masses / 100);
    }
    masses.x = counts.x;
    count.series.push_back(counts);
    mass.series.push_back(masses);
  }
  return {"", 2, {count, mass}};
}

Figure spectrum(const Cloud& cloud, const RunFolder& run) {
  const Spectrum modes(cloud, run);
  std::map<long, std::array<double, 3>> shells;  // count, Σ k and Σ compensated power
  double level = 0;
  for (std::size_t i = 0; i < modes.power.size(); ++i) {
    const double k = modes.wave_number[i],
                 compensated = modes.power[i] / std::pow(k, cloud.spectral_index);
    auto& shell = shells[std::lround(k)];
    shell = {shell[0] + 1, shell[1] + k, shell[2] + compensated};
    level += compensated / modes.power.size();
  }
  Series found{.label = "Initial state", .style = Style::points};
  Series law{.label = fmt::format("k^{{{:g}}}", cloud.spectral_index), .colour = colour::black};
  for (const auto& entry : shells) {
    const auto& shell = entry.second;
    const double k = shell[1] / shell[0], shape = 1e-10 * std::pow(k, cloud.spectral_index);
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
  add("growth", growth);
  if (cloud.velocity_dispersion > 0) add("spectrum", spectrum);
  if (cloud.compare_with_all_checks) add("comparison", comparison);
  return drawings;
}

}  // namespace infall::problems::cluster
