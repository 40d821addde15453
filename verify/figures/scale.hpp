// An axis with its range and ticks settled. gnuplot's own choice leaves short log axes without
// labels and narrow linear ones with identical labels, and hides the range from the layout.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "verify/figures/figure.hpp"

namespace infall::verify::drawing {

bool plottable(double value, bool log);

struct Tick {
  double value;
  std::string label;  ///< Empty for a minor tick.
};

struct Scale {
  double min, max;
  bool log;
  int max_steps = 7;  ///< Between labelled ticks.

  /// 0 at min and 1 at max.
  double fraction(double value) const;
  /// In decades, if it is log.
  double span() const;
  std::vector<Tick> ticks() const;
};

/// Gathers the values that an axis must show.
class Extent {
 public:
  explicit Extent(const Axis& axis) : axis_(axis) {}
  void include(double value);
  /// Ends that follow the data get `padding`, as a fraction of the range. Throws RunError if the
  /// ends that the axis gives are impossible.
  Scale scale(double padding) const;

 private:
  const Axis& axis_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

}  // namespace infall::verify::drawing
