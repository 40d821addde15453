#pragma once

#include "common/parameters.hpp"
#include "problems/shared/turbulence.hpp"
#include "problems/shared/uniform_field.hpp"

namespace infall::problems::cluster {

/// The turbulent cloud's parameters.
struct Cloud {
  /// Declares and reads `problem.*`, and defines the unit "tff".
  explicit Cloud(Parameters& parameters);

  double mass, radius, sound_speed, velocity_dispersion;
  Eddies eddies;
  bool compare_with_all_checks;
  UniformField field;
  double free_fall_time;

  double density() const;
  /// Of the box, and the period of the velocity field. The paper's is 0.4 pc.
  double box_side() const { return 2.46854 * radius; }
  /// Kinetic over gravitational energy.
  double virial_ratio() const;
  /// In Jeans masses, to a constant factor.
  double instability() const;
};

}  // namespace infall::problems::cluster
