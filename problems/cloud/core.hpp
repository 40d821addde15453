// The case `core`: a spherical cloud in hot surroundings.
#pragma once

#include "common/constants.hpp"
#include "problems/cloud/problem.hpp"
#include "problems/cloud/profile.hpp"
#include "problems/shared/turbulence.hpp"
#include "problems/shared/uniform_field.hpp"

namespace infall::problems::cloud {

struct Core {
  /// Declares and reads `problem.*`, and defines the unit "tff".
  explicit Core(Parameters& parameters);

  double mass, radius, sound_speed;
  Profile profile;
  double perturbation, contrast, angular_velocity, velocity_dispersion;
  Eddies eddies;
  UniformField field;
  double free_fall_time;  ///< at the mean density

  double volume() const { return 4 * constants::pi / 3 * radius * radius * radius; }
  double outer_density() const { return profile.density(radius) / contrast; }
  double rotational_energy() const {
    return 0.5 * profile.moment_of_inertia * angular_velocity * angular_velocity;
  }
  Scales scales() const;
  /// That the run began with the cloud that was asked for.
  void check(const verify::RunFolder& run, cli::Verdict& verdict) const;
};

}  // namespace infall::problems::cloud
