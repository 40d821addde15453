#include "verify/regression/overlay.hpp"

#include <algorithm>
#include <cmath>

#include "common/constants.hpp"
#include "verify/figures/series.hpp"

namespace infall::verify {

Figure overlay(const std::vector<Overlaid>& runs) {
  const std::array<std::pair<Axis, double>, curve_names.size()> axes{
      {{{.label = "Mass in sinks [M_{☉}]"}, constants::solar_mass},
       {{.label = "Sinks", .min = 0}, 1},
       {{.label = "Spread of the sinks [AU]"}, constants::au},
       {{.label = "Gas mass [M_{☉}]"}, constants::solar_mass},
       {{.label = "Largest density [g cm^{-3}]", .log = true}, 1},
       {{.label = "Cells", .min = 0}, 1}}};
  const bool in_years = std::ranges::any_of(runs, [](const Overlaid& run) {
    return !run.record->time.empty() && run.record->time.back() > constants::year;
  });
  Figure figure{.columns = 2};
  Panel flat;
  for (std::size_t curve = 0; curve < axes.size(); ++curve) {
    Panel panel;
    panel.x.label = in_years ? "Time [yr]" : "Time [s]";
    panel.y = axes[curve].first;
    std::vector<double> values;
    for (const auto& [record, label, style, colour, name] : runs) {
      const std::vector<double>& own = record->curves[curve];
      if (own.empty()) continue;
      panel.series.push_back({label, scaled(record->time, in_years ? 1 / constants::year : 1),
                              scaled(own, 1 / axes[curve].second), style, colour, name});
      values.insert(values.end(), own.begin(), own.end());
    }
    const auto differs = [&](double v) { return !(std::abs(v - values[0]) <= 1e-5 * std::abs(v)); };
    if (std::ranges::any_of(values, differs)) figure.panels.push_back(panel);
    if (curve == sink_mass || (curve == max_density && !values.empty())) flat = panel;
  }
  if (figure.panels.empty()) figure.panels.push_back(flat);
  return figure;
}

}  // namespace infall::verify
