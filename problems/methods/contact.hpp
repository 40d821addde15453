// A cold cloud in thin, hot gas of the same pressure, without gravity: nothing may move.
#pragma once

#include "cli/problem.hpp"

namespace infall::problems::methods {

struct Contact {
  explicit Contact(Parameters& parameters);

  double contrast;
  /// The cloud of the Boss-Bodenheimer test, off the centre so that the mesh has no symmetry.
  static constexpr double radius = 5e16, density = 3.82e-18, sound_speed = 1.66e4;
  static constexpr Vec3 centre{0.3 * radius, 0.2 * radius, 0.1 * radius};

  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::methods
