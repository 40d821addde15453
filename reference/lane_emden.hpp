// The isothermal sphere in equilibrium (Ebert 1955; Bonnor 1956). With the central density ρ0,
//   xi = r √(4πG ρ0) / c_s,   density = ρ / ρ0,   mass = M √(4πG³ ρ0) / c_s³.
#pragma once

#include "reference/trajectory.hpp"

namespace infall::reference {

/// Solves once on construction; every query after that is an interpolation.
class LaneEmden {
 public:
  static constexpr double max_xi = 1e6;

  LaneEmden();

  double density(double xi) const;
  /// The mass within xi.
  double mass(double xi) const;
  /// A sphere cut off beyond this radius is unstable.
  double critical_radius() const { return critical_radius_; }
  /// The largest relative error of the three above.
  double error() const { return error_; }

 private:
  explicit LaneEmden(double tolerance);
  Trajectory<2>::State state(double xi) const;

  Trajectory<2> path_;
  double critical_radius_, error_ = 0;
};

}  // namespace infall::reference
