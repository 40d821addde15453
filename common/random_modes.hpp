// Random Fourier modes of a vector field. Each depends on its arguments alone, so a seed gives the
// same field at any resolution, on any rank and after a restart.
#pragma once

#include <array>
#include <complex>
#include <cstdint>

namespace infall {

using WaveVector = std::array<int, 3>;
using VectorMode = std::array<std::complex<double>, 3>;

/// Three complex Gaussian numbers of mean square 1, projected with ζ δ_ij + (1 − 2ζ) k_i k_j / k²,
/// where ζ is the solenoidal weight. Each `draw` is independent of the others.
VectorMode random_mode(std::int64_t seed, const WaveVector& k, double solenoidal_weight,
                       std::uint64_t draw = 0);

/// The mean of such a mode's squared length.
constexpr double mode_power(double solenoidal_weight) {
  return 1 - 2 * solenoidal_weight + 3 * solenoidal_weight * solenoidal_weight;
}

/// The part of that which lies along k.
constexpr double compressive_share(double solenoidal_weight) {
  return (1 - solenoidal_weight) * (1 - solenoidal_weight) / mode_power(solenoidal_weight);
}

}  // namespace infall
