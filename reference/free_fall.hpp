// The collapse from rest of a uniform sphere without pressure. It stays uniform, so its density
// is the initial one over the cube of the radius given here.
#pragma once

#include "reference/estimate.hpp"

namespace infall::reference {

/// √(3π / (32 G ρ)), in cgs.
double free_fall_time(double density);

/// Any shell's radius over its initial radius, at `time` in free-fall times; zero from 1 on.
Estimate free_fall_radius(double time);

}  // namespace infall::reference
