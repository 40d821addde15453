// Two point masses on a bound orbit, in closed form. All quantities are cgs.
#pragma once

#include "common/vec3.hpp"

namespace infall::reference {

/// The second body's position and velocity minus the first's.
struct RelativeState {
  Vec3 position, velocity;
};

struct OrbitalElements {
  double semi_major_axis;
  double eccentricity;
  double period;
  double periapsis;          ///< The closest approach.
  Vec3 periapsis_direction;  ///< A unit vector; on a circle, that of the given position.
  Vec3 normal;               ///< The unit vector along the angular momentum.
};

/// A start on the x axis at the circular speed, turned outward from +y by `angle` in radians.
/// The semi-major axis is then the separation, and the eccentricity is |sin(angle)|.
RelativeState launch_at_circular_speed(double mass1, double mass2, double separation, double angle);

class KeplerOrbit {
 public:
  static constexpr double max_eccentricity = 0.999999;

  /// `initial` is the state at t = 0. Rejects unbound and radial orbits.
  KeplerOrbit(double mass1, double mass2, const RelativeState& initial);

  const OrbitalElements& elements() const { return elements_; }
  /// The state at any time, past or future.
  RelativeState at(double time) const;
  /// A bound on the round-off in at(time).position, in semi-major axes.
  double error(double time) const;

 private:
  RelativeState initial_;
  OrbitalElements elements_;
};

}  // namespace infall::reference
