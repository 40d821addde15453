// The collapse of an overdense Bonnor-Ebert sphere, in the units of Federrath et al. (2010), §3.3:
//   xi = r √(4πG ρ0) / c_s,   tau = t √(4πG ρ0),   mass = M √(4πG³ ρ0) / c_s³.
// ρ0 is the central density of the equilibrium, before the overdensity. tau counts from the start.
#pragma once

#include <optional>

#include "reference/estimate.hpp"
#include "reference/shells.hpp"

namespace infall::reference {

struct BonnorEbertSphere {
  double xi_max = 7;         ///< From 0.1 to 100.
  double overdensity = 1.1;  ///< Multiplies the density and the outer pressure; from 0.1 to 1000.
  double sink_radius = 0.1;  ///< The xi within which mass_within_sink() counts; up to xi_max.
};

/// Solves on construction, doubling the resolution until two solutions agree.
class SphericalCollapse {
 public:
  explicit SphericalCollapse(const BonnorEbertSphere& sphere);

  double cloud_mass() const { return cloud_mass_; }
  /// False if no point mass has formed by end_time().
  bool collapses() const { return fine_.formation_time.has_value(); }
  /// When the last gas is accreted or, without a collapse, how long the sphere was followed.
  double end_time() const { return end_time_; }
  /// The highest central density over ρ0; infinite if the sphere collapses. Where a shock
  /// converges on the centre it grows with the resolution.
  double peak_contrast() const { return fine_.peak_density; }

  /// When the point mass forms, if it does.
  std::optional<Estimate> formation_time() const;
  /// When the central density first reaches `contrast` ρ0, if it does.
  std::optional<Estimate> time_of_contrast(double contrast) const;

  /// The point mass. Without a collapse, this and the next reject a tau beyond end_time().
  double central_mass(double tau) const;
  /// The point mass plus the gas within the sink radius.
  double mass_within_sink(double tau) const;
  /// The largest absolute error of those two masses at any tau.
  double error() const { return error_; }
  /// The resolution that was needed.
  int shells() const { return shells_; }

 private:
  void require_followed(double tau) const;

  ShellHistory fine_, coarse_;
  double cloud_mass_, end_time_, error_;
  int shells_;
};

}  // namespace infall::reference
