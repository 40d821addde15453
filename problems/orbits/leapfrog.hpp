// How accurate the paper's leapfrog is on a bound pair, from its substep factor C.
#pragma once

#include "reference/bisect.hpp"

namespace infall::problems::orbits {

/// The solver's default, with which other problems run.
inline constexpr double usual_substep_factor = 0.01;

/// A bound on the relative error of the energy; `depth` is the deepest potential over the energy.
/// Within an orbit the error swings by less than C² of that potential. The step depends on the
/// state at its start only, so it is not reversible, and each orbit leaves up to 4 C³ behind: the
/// value for equal masses on a parabola, which README.md derives.
inline double leapfrog_error(double C, double depth, double orbits) {
  return depth * C * C * (1 + 4 * C * orbits);
}

/// The usual factor, or a smaller one if that is needed to stay within half the tolerance.
inline double leapfrog_factor(double tolerance, double depth, double orbits) {
  const auto excess = [&](double C) { return leapfrog_error(C, depth, orbits) - tolerance / 2; };
  if (excess(usual_substep_factor) <= 0) return usual_substep_factor;
  return reference::bisect(excess, 0.0, usual_substep_factor);
}

}  // namespace infall::problems::orbits
