#include "verify/figures/residuals.hpp"

#include <algorithm>
#include <cmath>

#include "verify/checks/check.hpp"

namespace infall::verify {
namespace {

double value_at(const Series& curve, double x, const Panel& panel) {
  if (curve.x.empty() || !(x >= curve.x.front() && x <= curve.x.back())) return missing;
  const std::size_t i = std::ranges::lower_bound(curve.x, x) - curve.x.begin();
  if (curve.x[i] == x) return curve.y[i];
  const double x0 = curve.x[i - 1], x1 = curve.x[i], y0 = curve.y[i - 1], y1 = curve.y[i];
  const double weight = panel.x.log ? std::log(x / x0) / std::log(x1 / x0) : (x - x0) / (x1 - x0);
  return panel.y.log ? y0 * std::pow(y1 / y0, weight) : y0 + weight * (y1 - y0);
}

}  // namespace

void add_residuals(Panel& panel, std::size_t index, const Series& reference,
                   const ResidualOptions& options) {
  const Series& series = panel.series.at(index);
  const bool of_peak = options.kind == Residual::percent_of_peak;
  double peak = 0;
  Series curve;  // without the points that have no place, as an empty shell has none
  for (std::size_t i = 0; i < reference.x.size(); ++i) {
    if (std::isnan(reference.x[i])) continue;
    curve.x.push_back(reference.x[i]);
    curve.y.push_back(reference.y.at(i));
    peak = std::fmax(peak, std::abs(curve.y.back()));
  }
  Series residuals{
      .style = series.style,
      .colour = series.colour == colour::automatic ? static_cast<int>(index) : series.colour,
      .name = series.name.empty() ? series.label : series.name};
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double x = series.x[i], expected = value_at(curve, x, panel);
    const double scale = of_peak ? peak : expected;
    if (x < options.from || x > options.to || !std::isfinite(expected) || scale == 0) continue;
    residuals.x.push_back(x);
    residuals.y.push_back(100 * (series.y.at(i) - expected) / scale);
  }
  if (residuals.x.empty()) return;
  panel.residuals.y.label = of_peak ? "Δ/peak [%]" : "Error [%]";
  panel.residuals.series.push_back(residuals);
}

void add_residuals(Panel& panel, const ResidualOptions& options) {
  for (std::size_t index = 0; index + 1 < panel.series.size(); ++index)
    add_residuals(panel, index, panel.series.back(), options);
}

}  // namespace infall::verify
