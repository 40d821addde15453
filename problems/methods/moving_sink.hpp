// A sink passes a cloud at rest in a periodic box, and falls into it as it collapses. Nothing acts
// from outside, so the total momentum stays the sink's first.
#pragma once

#include "cli/problem.hpp"
#include "common/constants.hpp"

namespace infall::problems::methods {

struct MovingSink {
  explicit MovingSink(Parameters& parameters);

  double sink_mass;
  /// The values of FLASH's test of momentum conservation with sinks.
  static constexpr double side = 2.58e17, radius = 7.714e16, sound_speed = 2e4;
  static constexpr Vec3 position{9.68e16, 0, 0}, velocity{0, 2e4, 0};
  static constexpr double density =
      constants::solar_mass / (4 * constants::pi / 3 * radius * radius * radius);
  static constexpr double outer_density = density / 100;

  std::vector<cli::Companion> companions(const Parameters&) const { return {}; }
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::methods
