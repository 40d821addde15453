// A power function for packs; the standard library's works one lane at a time.
#pragma once

#include <cstdint>
#include <numbers>

#include "solver/parallel/simd.hpp"

namespace infall::simd {

/// base^exponent for a base of at least 1, with a relative error near 2e-16 (1 + |ln result|). The
/// result must be neither infinite nor subnormal.
INFALL_INLINE Pack power(Pack base, Pack exponent) {
  using Bits [[gnu::vector_size(sizeof(Pack))]] = std::uint64_t;
  using std::bit_cast;
  // Adding this to a small number rounds it, and leaves the integer in the lowest bits.
  constexpr double shifter = 0x1.8p52;
  constexpr double ln2 = std::numbers::ln2;

  // base = 2^k m with m within a factor √2 of 1, and ln m = 2 artanh s.
  const Bits k = (bit_cast<Bits>(base) - bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2)) >> 52;
  const Pack m = bit_cast<Pack>(bit_cast<Bits>(base) - (k << 52));
  const Pack s = (m - 1) / (m + 1);
  Pack series = 0;
#pragma GCC unroll 10
  for (int odd = 19; odd > 0; odd -= 2) series = series * (s * s) + 2.0 / odd;
  const Pack twos = bit_cast<Pack>(k + bit_cast<std::uint64_t>(shifter)) - shifter;
  const Pack logarithm = exponent * (twos * ln2 + s * series);

  // e^logarithm = 2^n e^r with |r| below ln 2 / 2.
  const Pack shifted = logarithm * (1 / ln2) + shifter;
  const Pack r = logarithm - (shifted - shifter) * ln2;
  Pack taylor = 0;
  double factorial = 6227020800;  // 13!
#pragma GCC unroll 13
  for (int order = 13; order > 0; factorial /= order--) taylor = (taylor + 1 / factorial) * r;
  return bit_cast<Pack>(bit_cast<Bits>(1 + taylor) + (bit_cast<Bits>(shifted) << 52));
}

}  // namespace infall::simd
