#include "common/random_modes.hpp"

#include "common/constants.hpp"

namespace infall {
namespace {

/// One step of SplitMix64 (Steele, Lea & Flood 2014). The standard library's distributions differ
/// between implementations, and a seed must give the same cloud everywhere.
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

}  // namespace

VectorMode random_mode(std::int64_t seed, const WaveVector& k, double solenoidal_weight,
                       std::uint64_t draw) {
  std::uint64_t state = scramble(seed);
  for (const int component : k) state = scramble(state ^ static_cast<std::uint32_t>(component));
  if (draw != 0) state = scramble(state ^ scramble(draw));
  const auto uniform = [&] {
    return (static_cast<double>((state = scramble(state)) >> 11) + 0.5) * 0x1p-53;
  };
  VectorMode mode;
  std::complex<double> along = 0;
  for (int a = 0; a < 3; ++a) {
    const double size = std::sqrt(-std::log(uniform()));
    mode[a] = std::polar(size, 2 * constants::pi * uniform());
    along += mode[a] * static_cast<double>(k[a]);
  }
  along *= 1 - 2 * solenoidal_weight;
  for (int a = 0; a < 3; ++a) {
    mode[a] = solenoidal_weight * mode[a] +
              along * (1.0 * k[a] / (k[0] * k[0] + k[1] * k[1] + k[2] * k[2]));
  }
  return mode;
}

}  // namespace infall
