#include "problems/shared/sink_panels.hpp"

#include <fmt/core.h>

#include <map>

#include "common/constants.hpp"
#include "problems/shared/grading.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems {

using namespace verify;
using constants::solar_mass;

std::string time_label(double time, double free_fall_time) {
  std::string number = fmt::format("{:.2f}", time / free_fall_time);
  if (number.ends_with('0')) number.pop_back();
  return fmt::format("t = {} t_{{ff}}", number);
}

std::string counted_sinks(std::size_t sinks) {
  return fmt::format("{} sink{}", sinks, sinks == 1 ? "" : "s");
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

GrowthPanels::GrowthPanels(double cloud_mass, double free_fall_time)
    : cloud_mass_(cloud_mass), free_fall_time_(free_fall_time) {
  count.x = mass.x = {.label = "Time [t_{ff}]", .min = 0};
  count.y = {.label = "Number of sinks", .min = 0};
  mass.y = {.label = "Mass in sinks / cloud's mass", .min = 0};
}

void GrowthPanels::add(const RunFolder& run, const std::string& label, int shade) {
  const SinkCensus census(run);
  const auto time = scaled(census.time, 1 / free_fall_time_);
  count.series.push_back({label, time, census.count, Style::line, shade});
  mass.series.push_back({label, time, scaled(census.mass, 1 / cloud_mass_), Style::line, shade});
}

}  // namespace infall::problems
