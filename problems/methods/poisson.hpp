// Gravity alone. Gas at rest under uniform pressure takes one tiny step, so its velocity over the
// time is the very force that the solver applies, at level boundaries and walls too.
#pragma once

#include <functional>

#include "cli/problem.hpp"

namespace infall::problems::methods {

struct Poisson {
  /// ρ = (1 − r²/R²)², smooth enough for the largest error to be of second order, in a unit cube.
  static Poisson sphere(Parameters& parameters);
  /// ρ = 1 + cos(k·x + 1) / 2, in a periodic box that is not a cube.
  static Poisson mode();

  Vec3 box;
  std::function<double(const Vec3&)> density, potential;
  std::function<Vec3(const Vec3&)> acceleration;
  double largest_acceleration, largest_potential;
  /// Centred differences of the exact potential err by (Δx / this)² of the largest acceleration.
  double error_length;
  Vec3 shown;  ///< a point on the figure's line and plane

  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::methods
