#include "verify/figures/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/error.hpp"
#include "common/text.hpp"

namespace infall::verify::drawing {
namespace {

double forward(double value, bool log) { return log ? std::log10(value) : value; }
double backward(double value, bool log) { return log ? std::pow(10.0, value) : value; }
int decade(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-9)); }

std::string with_minus_signs(const std::string& text) { return replace_all(text, "-", "−"); }

std::vector<Tick> linear_ticks(double min, double max, int max_steps) {
  const int largest = decade(std::max(std::abs(min), std::abs(max)));
  const int exponent = largest >= 5 || largest < -3 ? largest : 0;
  // Long labels need more room.
  const bool long_labels = exponent != 0 || largest - decade(max - min) > 3;
  const double least_step = (max - min) / (long_labels ? std::min(5, max_steps) : max_steps);
  const double power = std::pow(10.0, decade(least_step));
  const double ratio = least_step / power;
  const int multiple = ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10;
  const int minors = multiple == 2 ? 4 : 5;
  const double minor_step = multiple * power / minors;
  const int decimals = std::max(0, exponent - decade(multiple * power));

  std::vector<Tick> ticks;
  for (auto i = std::llround(std::ceil(min / minor_step - 1e-6)); i <= max / minor_step + 1e-6;
       ++i) {
    const double value = i * minor_step;
    std::string label;
    if (i % minors == 0) {
      label = fmt::format("{:.{}f}", value / std::pow(10.0, exponent), decimals);
      if (exponent != 0) label = i == 0 ? "0" : fmt::format("{}×10^{{{}}}", label, exponent);
    }
    ticks.push_back({std::clamp(value, min, max), with_minus_signs(label)});
  }
  return ticks;
}

std::vector<Tick> log_ticks(double min, double max, int max_steps) {
  const double decades = std::log10(max) - std::log10(min);
  if (decades < 0.75) return linear_ticks(min, max, max_steps);
  const int stride = static_cast<int>(std::ceil(decades / max_steps));
  const bool label_between = decades < 2 && decade(max) - std::ceil(std::log10(min) - 1e-9) < 1;
  const bool plain = label_between && min >= 0.01 && max < 1000;

  std::vector<Tick> ticks;
  for (int n = decade(min); n <= decade(max); ++n) {
    for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit) {
      const double value = digit * std::pow(10.0, n);
      if (value < min * (1 - 1e-9) || value > max * (1 + 1e-9)) continue;
      std::string label;
      if (digit == 1 && n % stride == 0) label = fmt::format("10^{{{}}}", n);
      if (label_between && (digit == 2 || digit == 5))
        label = fmt::format("{}×10^{{{}}}", digit, n);
      if (plain && !label.empty()) label = fmt::format("{:g}", value);
      ticks.push_back({std::clamp(value, min, max), with_minus_signs(label)});
    }
  }
  return ticks;
}

}  // namespace

// The bounds leave room to pad and subtract without overflow.
bool plottable(double value, bool log) { return value < 1e200 && value > (log ? 1e-200 : -1e200); }

double Scale::fraction(double value) const {
  return (forward(value, log) - forward(min, log)) / (forward(max, log) - forward(min, log));
}

double Scale::span() const { return forward(max, log) - forward(min, log); }

std::vector<Tick> Scale::ticks() const {
  return log ? log_ticks(min, max, max_steps) : linear_ticks(min, max, max_steps);
}

void Extent::include(double value) {
  if (!plottable(value, axis_.log)) return;
  if (value < axis_.min.value_or(value) || value > axis_.max.value_or(value)) return;
  low_ = std::min(low_, value);
  high_ = std::max(high_, value);
}

Scale Extent::scale(double padding) const {
  const bool log = axis_.log;
  if (!plottable(axis_.min.value_or(1), log) || !plottable(axis_.max.value_or(1), log) ||
      (axis_.min && axis_.max && *axis_.min >= *axis_.max)) {
    throw RunError(
        fmt::format("The axis \"{}\" needs a rising, finite range, positive if it is log.",
                    excerpt(axis_.label)));
  }
  const bool empty = low_ > high_;
  double low = forward(axis_.min.value_or(empty ? axis_.max.value_or(1) : low_), log);
  double high = forward(axis_.max.value_or(empty ? axis_.min.value_or(1) : high_), log);
  const double size = log ? std::max(1.0, std::abs(high)) : std::abs(high);
  if (high - low <= std::max(1e-13 * size, 1e-200)) {  // Constant, as far as ticks could tell.
    const double room = log ? 0.5 : size > 1e-200 ? 0.1 * size : 1;
    return {backward(axis_.min && !axis_.max ? low : low - room, log),
            backward(axis_.max && !axis_.min ? high : high + room, log), log};
  }
  const double room = padding * (high - low);
  low = !log && low == 0 ? low : low - room;
  high += room;
  return {axis_.min.value_or(backward(low, log)), axis_.max.value_or(backward(high, log)), log};
}

}  // namespace infall::verify::drawing
