#include "problems/cluster/panels.hpp"

#include <fmt/core.h>

#include <map>

#include "common/constants.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/shared/grading.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/maps.hpp"

namespace infall::problems::cluster {

using namespace verify;
using constants::parsec;
using constants::solar_mass;

std::string time_label(const Cloud& cloud, double time) {
  std::string number = fmt::format("{:.2f}", time / cloud.free_fall_time);
  if (number.ends_with('0')) number.pop_back();
  return fmt::format("t = {} t_{{ff}}", number);
}

std::string counted_sinks(std::size_t sinks) {
  return fmt::format("{} sink{}", sinks, sinks == 1 ? "" : "s");
}

Panel map_panel(const Cloud& cloud, const Snapshot& snapshot, const std::string& title) {
  const double column = 2 * cloud.density() * cloud.radius;
  return column_density_panel(snapshot,
                              {cloud.box_side(), parsec, "pc", 0.03 * column, 30 * column}, title);
}

ProfilePanels::ProfilePanels() {
  mass.x = density.x = velocity.x = {.label = "Radius [pc]", .log = true};
  mass.y = {.label = "Enclosed gas and sinks [M_{☉}]", .log = true};
  density.y = {.label = "Gas density [g cm^{-3}]", .log = true};
  velocity.y = {.label = "Radial velocity [km s^{-1}]"};
}

void ProfilePanels::add(const Cloud& cloud, const Snapshot& snapshot, const std::string& label,
                        Style style) {
  const RadialProfile profile = cloud_profile(cloud, snapshot);
  const auto r = scaled(profile.radius, 1 / parsec);
  mass.series.push_back({label,
                         scaled({profile.edges.begin() + 1, profile.edges.end()}, 1 / parsec),
                         scaled(profile.enclosed_mass, 1 / solar_mass), style});
  density.series.push_back({"", r, profile.density, style, colour::automatic, label});
  velocity.series.push_back(
      {"", r, scaled(profile.radial_velocity, 1e-5), style, colour::automatic, label});
  // The tails of the outermost kernels would stretch the axis over many decades.
  if (snapshot.has_particles()) density.y.min = 0.003 * cloud.density();
}

void MassFunctions::begin_row(const std::string& histogram_title,
                              const std::string& cumulative_title) {
  panels_.push_back({histogram_title, {}, {.label = "Sinks per 0.25 dex", .min = 0}});
  panels_.push_back({cumulative_title, {}, {"Cumulative share", false, 0, 1.05}});
}

void MassFunctions::add(const std::vector<double>& masses, const std::string& label, Style style) {
  constexpr double bins_per_decade = 4;
  const auto bin_of = [](double m) {
    return static_cast<int>(std::floor(bins_per_decade * std::log10(m / solar_mass)));
  };
  const std::string name = label.empty() ? "Sinks" : label;
  Series histogram{.style = style, .name = name},
      steps{.label = label, .style = style, .name = name};
  std::map<int, double> bins;
  for (std::size_t i = 0; i < masses.size(); ++i) {
    ++bins[bin_of(masses[i])];
    steps.x.insert(steps.x.end(), 2, masses[i] / solar_mass);
    steps.y.insert(steps.y.end(), {1.0 * i / masses.size(), (i + 1.0) / masses.size()});
  }
  if (!masses.empty()) {
    for (int bin = bin_of(masses.front()); bin <= bin_of(masses.back()) + 1; ++bin) {
      histogram.x.insert(histogram.x.end(), 2, std::pow(10, bin / bins_per_decade));
      histogram.y.insert(histogram.y.end(), {bins[bin - 1], bins[bin]});
    }
    mass_.min = std::fmin(mass_.min.value_or(missing), histogram.x.front() / 1.3);
    mass_.max = std::fmax(mass_.max.value_or(missing), histogram.x.back() * 1.3);
  }
  panels_[panels_.size() - 2].series.push_back(histogram);
  panels_.back().series.push_back(steps);
}

Figure MassFunctions::figure(const std::string& title) const {
  if (panels_.empty()) throw InputError("no sink formed");
  Figure figure{title, 2, panels_};
  for (Panel& panel : figure.panels) panel.x = mass_;
  return figure;
}

Figure growth(const Cloud& cloud, const std::vector<const RunFolder*>& runs) {
  const Axis axis{.label = "Time [t_{ff}]", .min = 0};
  Panel count{.x = axis, .y = {.label = "Number of sinks", .min = 0}};
  Panel mass{.x = axis, .y = {.label = "Mass in sinks / cloud's mass", .min = 0}};
  int shade = 0;
  for (const RunFolder* run : runs) {
    const SinkCensus census(*run);
    const auto time = scaled(census.time, 1 / cloud.free_fall_time);
    const bool is_alone = runs.size() == 1;
    const std::string label = is_alone ? run->code() : method_name(*run);
    count.series.push_back({label, time, census.count, Style::line, shade});
    mass.series.push_back({label, time, scaled(census.mass, 1 / cloud.mass), Style::line, shade});
    Series counts{.label = run->uses_sph() ? "Federrath et al. (2010), SPH"
                                           : "Federrath et al. (2010), 512^{3}",
                  .style = Style::points,
                  .colour = is_alone ? colour::black : shade},
        masses = counts;
    ++shade;
    if (!is_like_published(cloud)) continue;
    for (const Epoch& epoch : epochs) {
      counts.x.push_back(epoch.time);
      counts.y.push_back(epoch.of(*run).sinks);
      masses.y.push_back(epoch.of(*run).percent / 100);
    }
    masses.x = counts.x;
    count.series.push_back(counts);
    mass.series.push_back(masses);
  }
  return {"", 2, {count, mass}};
}

}  // namespace infall::problems::cluster
