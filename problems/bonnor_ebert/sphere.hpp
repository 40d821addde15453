#pragma once

#include <optional>

#include "common/parameters.hpp"
#include "reference/spherical_collapse.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems::bonnor_ebert {

/// The sphere's parameters, its units (Federrath et al. 2010, §3.3) and its fate in one dimension.
struct Sphere {
  /// Declares and reads `problem.*` and `checks.*`.
  explicit Sphere(Parameters& parameters);

  double xi_max, overdensity, density, sound_speed;
  double threshold;  ///< over ρ0
  double duration;   ///< in τ, from the sink's formation
  double mass_tolerance, time_tolerance, density_tolerance;
  reference::SphericalCollapse reference;

  double time_unit() const;
  double length_unit() const { return sound_speed * time_unit(); }
  double mass_unit() const;
  double xi_accretion() const { return 1 / std::sqrt(threshold); }
  /// For which a stable sphere is watched, in τ: five crossings of its diameter by sound.
  double time_at_rest() const { return 5 * 2 * xi_max; }
  /// Collapses are timed by the moment when the centre reaches this density over ρ0.
  double timing_contrast() const { return 100 * std::max(1.0, overdensity / 10); }
  double reference_timing() const;
  /// When the reference has this mass within the accretion radius.
  double reference_time_of_mass(double mass) const;
};

/// Reads the sphere without declaring its keys.
Sphere sphere_of(const Parameters& given);

/// Declares and reads `problem.accretion_cells`.
double accretion_cells(Parameters& parameters);

/// Another code's sink file does not tell the density, so its collapse is timed by the first row in
/// which the sink holds this share of the cloud: early, but well past the details of its creation.
inline constexpr double timing_share = 0.05;

/// A run's accretion in the sphere's units, with the reference on the same clock.
struct Accretion {
  /// Throws InputError if no sink formed.
  Accretion(const Sphere& sphere, const verify::RunFolder& run);

  double timing;            ///< τ at the timing contrast, or at the timing share
  double reference_timing;  ///< the same moment in the reference
  double formation;         ///< τ at which the sink formed
  std::vector<double> tau_sink, mass, reference_mass;
};

/// Under three times the errors of our mesh, with this many base cells and for this sphere.
void suggest_sharp_tolerances(Parameters& parameters, double base_cells);

/// How late SPH may collapse for its known cause, as a share of the time. It is a quarter more than
/// the default sphere's delay, which falls as 1/√N from 10,000 to 100,000 particles.
double known_delay(const Parameters& resolved);

/// When the densest gas of a run reached the sphere's timing contrast, in τ; or none.
std::optional<double> time_of_collapse(const Sphere& sphere, const verify::Table& history);

}  // namespace infall::problems::bonnor_ebert
