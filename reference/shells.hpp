// Isothermal, self-gravitating gas in spherical symmetry, followed as shells of fixed mass at one
// resolution. The units are those of lane_emden.hpp, with time in 1 / √(4πG ρ0):
//   dm = density · r² dr,   pressure = density,   gravity = m / r².
#pragma once

#include <optional>
#include <vector>

#include "reference/polyline.hpp"

namespace infall::reference {

struct Shell {
  double radius;   ///< Of its outer face.
  double mass;     ///< Between its two faces.
  double inertia;  ///< The mass that moves with its outer face.
};

struct ShellProblem {
  std::vector<Shell> shells;  ///< From the centre outward, at rest.
  double outer_pressure;
  double probe_radius;
  double patience;  ///< The time at which to give up if no point mass has formed.
};

struct ShellHistory {
  std::optional<double> formation_time;
  Polyline point_mass;     ///< Against time.
  Polyline probed_mass;    ///< All the mass within the probe radius, against time.
  Polyline first_passage;  ///< The time, against −1 / √(central density), which is near linear.
  double peak_density;     ///< At the centre; infinite once a point mass has formed.
  double updates;          ///< The cost: shells times steps.
};

/// Runs until the point mass holds all the gas. The error falls as the square of the shells' width,
/// except at shocks and in the arrival of the last few shells, where it falls in proportion.
ShellHistory follow_shells(const ShellProblem& problem);

}  // namespace infall::reference
