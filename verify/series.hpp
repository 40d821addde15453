// Small steps from columns of numbers to curves.
#pragma once

#include <algorithm>
#include <vector>

#include "verify/figure.hpp"

namespace infall::verify {

inline std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

/// The slope of y(x) over each of about `count` equal stretches of x, at their middles. A rate
/// taken from one step to the next would show single cells crossing the threshold.
inline Series mean_slopes(const std::vector<double>& x, const std::vector<double>& y, int count) {
  Series slopes;
  for (std::size_t from = 0, to = 1; to < x.size(); ++to) {
    if (x[to] - x[from] < (x.back() - x.front()) / count) continue;
    slopes.x.push_back(0.5 * (x[from] + x[to]));
    slopes.y.push_back((y[to] - y[from]) / (x[to] - x[from]));
    from = to;
  }
  return slopes;
}

}  // namespace infall::verify
