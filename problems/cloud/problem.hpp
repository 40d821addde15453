#pragma once

#include "suite/problem.hpp"

namespace infall::problems::cloud {

/// The size of a run's cloud, by which its checks and figures are scaled.
struct Scales {
  double mass, radius, sound_speed;
  double speed;  ///< of the gas's own motion
  double free_fall_time;
  double gravity_time = 0;

  /// With free fall and sound.
  double typical_speed() const;
};
Scales scales_of(const verify::RunFolder& run);

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"cloud", "Your own cloud: a core, a file, or driven turbulence", presets, check, figures};
}

}  // namespace infall::problems::cloud
