#pragma once

#include <cstdint>

#include "common/vec3.hpp"

namespace infall::solver {

/// Every rank holds every sink, in order of id.
struct Sink {
  std::int64_t id = 0;  ///< from 1, in order of creation
  double mass = 0;
  Vec3 position, velocity;
  Vec3 spin;
  Vec3 gas_acceleration;
  double accreted = 0;  ///< gas taken in during the last step
  double formation_time = 0;

  Vec3 angular_momentum() const { return mass * cross(position, velocity) + spin; }
};

/// Matter on its way into a sink, summed in that sink's frame, where the sums lose fewest digits.
struct Intake {
  double mass = 0;
  Vec3 moment;  ///< Σ m Δx
  Vec3 momentum;
  Vec3 angular_momentum;

  void add(double portion, const Vec3& offset, const Vec3& relative_velocity) {
    *this += {portion, portion * offset, portion * relative_velocity,
              portion * cross(offset, relative_velocity)};
  }
  Intake& operator+=(const Intake& other) {
    mass += other.mass;
    moment += other.moment;
    momentum += other.momentum;
    angular_momentum += other.angular_momentum;
    return *this;
  }
};

/// Moves a sink to the common centre of mass, with the common momentum. Its spin takes the angular
/// momentum about that centre (Federrath et al. 2010, appendix B).
inline void absorb(Sink& sink, const Intake& intake) {
  if (intake.mass == 0) return;
  sink.mass += intake.mass;
  const Vec3 shift = intake.moment / sink.mass;
  sink.position += shift;
  sink.velocity += intake.momentum / sink.mass;
  sink.spin += intake.angular_momentum - cross(shift, intake.momentum);
}

}  // namespace infall::solver
