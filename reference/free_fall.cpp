#include "reference/free_fall.hpp"

#include <cmath>
#include <limits>

#include "common/constants.hpp"
#include "reference/arguments.hpp"
#include "reference/bisect.hpp"

namespace infall::reference {

using constants::pi;

double free_fall_time(double density) {
  require_positive("density", density);
  return std::sqrt(3 * pi / (32 * constants::G)) / std::sqrt(density);
}

Estimate free_fall_radius(double time) {
  require_non_negative("time", time);
  if (time >= 1) return {0, 0};
  // The cycloid, with its angle counted back from the end: radius = sin²(angle / 2).
  const double angle =
      bisect([time](double trial) { return trial - std::sin(trial) - pi * (1 - time); }, 0, pi);
  const double radius = std::pow(std::sin(angle / 2), 2);
  // The equation is rounded by a few ε · angle, and d(radius) = d(equation) / (2 tan(angle / 2)).
  const double round_off = 4 * std::numeric_limits<double>::epsilon();
  return {radius, round_off * (radius + angle / (2 * std::tan(angle / 2)))};
}

}  // namespace infall::reference
