// The case `static-sphere`: test sinks in a frozen sphere whose density falls as 1/r².
#pragma once

#include <vector>

#include "problems/orbits/tracks.hpp"

namespace infall::problems::orbits {

struct StaticSphere {
  /// Declares and reads `problem.*` and `checks.*`.
  explicit StaticSphere(Parameters& parameters);

  double radius, density, sound_speed;
  std::vector<double> orbit_radii;
  double sink_mass, orbits, tolerance;

  /// √(G M(r) / r), which is the same at every radius in the sphere.
  double circular_speed() const;
  double period(double orbit_radius) const;
  double inner_period() const;
};

/// r / r(0) − 1 in each row, about the sphere's centre at the origin.
std::vector<double> radius_errors(const verify::SinkTrack& track);

cli::Verdict check_static_sphere(const verify::RunFolder& run);
std::vector<cli::Drawing> static_sphere_figures(const verify::RunFolder& run);

}  // namespace infall::problems::orbits
