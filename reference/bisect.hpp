#pragma once

#include <numeric>

namespace infall::reference {

/// The root of a function that rises through zero between `low` and `high`, to the last bit.
/// If it keeps one sign there, the result is the end nearest to the root.
template <class Function>
double bisect(const Function& rising, double low, double high) {
  for (;;) {
    const double middle = std::midpoint(low, high);
    if (!(low < middle && middle < high)) return middle;
    (rising(middle) < 0 ? low : high) = middle;
  }
}

}  // namespace infall::reference
