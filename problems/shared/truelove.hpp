#pragma once

#include <functional>

#include "suite/problem.hpp"

namespace infall::problems {

inline constexpr const char* truelove = "Truelove et al. (1997)";

/// How well a run's snapshots resolve the Jeans length. Gas with fewer than four cells to it is
/// unresolved (Truelove et al. 1997), which matters only where it collapses.
struct JeansResolution {
  /// Of the snapshots that are later than `after`.
  explicit JeansResolution(const verify::RunFolder& run, double after = -1);

  static constexpr double unmeasured = 1e3;

  double fewest_cells_below_finest =
      unmeasured;  ///< per Jeans length, on all levels but the finest
  /// Over the sink's diameter, in the thinnest cell within one cell of it; the least of any sink.
  double least_jeans_length_at_sink = unmeasured;
  /// The most in any snapshot, outside the sinks' accretion radii.
  double unresolved_mass = 0;
  /// The part of that within an accretion radius of a core: an unresolved cell with inflow along
  /// each axis, and the lowest potential of gas and sinks within that radius.
  double collapsing_mass = 0;
};

/// Measures on the first call, so that an unreadable snapshot fails only the checks that ask.
using ReadResolution = std::function<const JeansResolution&()>;

void check_coarse_levels(const verify::RunFolder& run, const ReadResolution& read,
                         cli::Verdict& verdict);
/// In Jeans masses at the density `threshold`.
void check_unresolved_collapse(const verify::RunFolder& run, const ReadResolution& read,
                               double threshold, cli::Verdict& verdict);

/// That of the heaviest particle at the start of an SPH run; NaN if there is none.
double particle_mass(const verify::RunFolder& run);
void check_particle_resolution(const verify::RunFolder& run, double sound_speed,
                               cli::Verdict& verdict);

}  // namespace infall::problems
