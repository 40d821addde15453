#pragma once

#include "verify/gas/gas_reader.hpp"

namespace infall::verify {

/// What one pass over a snapshot of another code finds, in cgs.
struct GasTotals {
  double cells = 0, mass = 0, volume = 0;
  Vec3 momentum, angular_momentum;
  double max_density = 0, max_speed = 0;
  double finest = HUGE_VAL, coarsest = 0;  ///< sides of the cells, or of the particles' own cubes
  Box extent = reading::no_box;
  Box centres = reading::no_box;  ///< in the files' coordinates
  /// For each face of the extent, two to an axis: how far out it lies, and the sum of ρ|v| times
  /// the area over the cells that touch it.
  struct Face {
    double place = -HUGE_VAL, flow = 0;
  };
  std::array<Face, 6> faces{};
  bool has_pressure = true, has_potential = true;
  bool is_mesh = true;  ///< The sizes of all cells differ by powers of two.

  /// Throws InputError, naming the file and the place, if a value is not finite.
  void add(const Snapshot& part);
  /// As if that point were the origin.
  void move_origin(const Vec3& origin);
};

}  // namespace infall::verify
