#pragma once

#include "verify/runs/run_folder.hpp"

namespace infall::problems::cluster {

/// How well a run's snapshots resolve the Jeans length. Gas with fewer than four cells to it is
/// unresolved (Truelove et al. 1997), which matters only where it collapses.
struct JeansResolution {
  explicit JeansResolution(const verify::RunFolder& run);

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

}  // namespace infall::problems::cluster
