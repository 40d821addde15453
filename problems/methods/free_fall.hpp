// A uniform sphere of unit density with next to no pressure, in a unit cube. Inside it the exact
// flow is linear in space, so what is left of the error comes from coupling gravity in time.
#pragma once

#include "cli/problem.hpp"

namespace infall::problems::methods {

struct FreeFall {
  static constexpr double radius = 0.45;

  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::methods
