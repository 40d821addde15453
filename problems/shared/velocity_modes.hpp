#pragma once

#include <array>
#include <complex>
#include <vector>

#include "verify/gas/snapshot.hpp"

namespace infall::problems {

/// The Fourier transform of each component of the velocity, from its means in n³ cubes that fill a
/// cube of this side about the origin. Throws InputError if the mesh does not cover that.
std::array<std::vector<std::complex<double>>, 3> velocity_modes(const verify::Snapshot& snapshot,
                                                                double side, int n);

}  // namespace infall::problems
