// Two streams meet head on at x = 0. The layer between the shocks passes the density threshold,
// but it is far too light to collapse, so a sink there would be spurious.
#pragma once

#include "cli/problem.hpp"
#include "reference/riemann.hpp"

namespace infall::problems::methods {

struct CollidingFlows {
  explicit CollidingFlows(Parameters& parameters);

  double mach, density;
  static constexpr double length = 1e16, sound_speed = 2e4;

  reference::RiemannSolution solution() const;

  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::methods
