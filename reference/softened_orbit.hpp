// Two bodies that attract with the spline-softened gravity of Federrath et al. (2010), appendix A.
// All quantities are cgs.
#pragma once

#include <span>
#include <vector>

#include "reference/estimate.hpp"
#include "reference/kepler.hpp"

namespace infall::reference {

struct OrbitHistory {
  std::vector<RelativeState> states;
  double error;  ///< The largest error of a position, in cm.
};

class SoftenedOrbit {
 public:
  /// Gravity is Newtonian at separations beyond `softening_radius`.
  SoftenedOrbit(double mass1, double mass2, double softening_radius);

  /// The size of the relative acceleration.
  double acceleration(double separation) const;
  /// The potential of the relative motion; −G (mass1 + mass2) / separation when far apart.
  double potential(double separation) const;
  /// The pair's kinetic and potential energy in the frame of its centre of mass, in erg.
  double energy(const RelativeState& state) const;

  /// The states at `times`, which must not fall and count from `initial` at t = 0.
  OrbitHistory evolve(const RelativeState& initial, std::span<const double> times) const;
  /// The time in which bodies released from rest return to their places: two passages.
  Estimate radial_period(double separation) const;

 private:
  double GM_, reduced_mass_, softening_radius_;
};

}  // namespace infall::reference
