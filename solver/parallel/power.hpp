// A power function for packs; the standard library's works one lane at a time.
#pragma once

#include <cstdint>
#include <numbers>

#include "solver/parallel/simd.hpp"

namespace infall::simd {

/// Several packs that go through a long chain of operations side by side. One alone would leave the
/// processor waiting for each result.
template <int Count>
using Packs = std::array<Pack, Count>;

/// The packs value(0), value(1), ...
template <int Count, class Value>
INFALL_INLINE Packs<Count> each(const Value& value) {
  Packs<Count> packs;
#pragma GCC unroll 4
  for (int i = 0; i < Count; ++i) packs[i] = value(i);
  return packs;
}

namespace detail {

/// Fused where the processor can, whatever the compiler has been told about contracting.
INFALL_INLINE Pack multiply_add(Pack a, Pack b, Pack c) {
#if defined(__AVX512F__)
  return pack(_mm512_fmadd_pd(raw(a), raw(b), raw(c)));
#elif defined(__FMA__)
  return pack(_mm256_fmadd_pd(raw(a), raw(b), raw(c)));
#else
  return a * b + c;
#endif
}

/// Σ terms[k] x^k
template <int Count, std::size_t Terms>
INFALL_INLINE Packs<Count> polynomial(const Packs<Count>& x,
                                      const std::array<double, Terms>& terms) {
  Packs<Count> sum;
  sum.fill(terms.back());
#pragma GCC unroll 16
  for (int k = Terms - 2; k >= 0; --k)
    sum = each<Count>([&](int i) { return multiply_add(sum[i], x[i], terms[k]); });
  return sum;
}

/// Of 2 artanh(s) / s in s², and of the exponential.
inline constexpr auto artanh_terms = [] {
  std::array<double, 10> terms{};
  for (int k = 0; k < 10; ++k) terms[k] = 2.0 / (2 * k + 1);
  return terms;
}();
inline constexpr auto exponential_terms = [] {
  std::array<double, 14> terms{1};
  for (int k = 1; k < 14; ++k) terms[k] = terms[k - 1] / k;
  return terms;
}();

}  // namespace detail

/// base^exponent for a base of at least 1, with a relative error near 2e-16 (1 + |ln result|). The
/// result must be neither infinite nor subnormal.
template <int Count>
INFALL_INLINE Packs<Count> power(const Packs<Count>& base, const Packs<Count>& exponent) {
  using Bits [[gnu::vector_size(sizeof(Pack))]] = std::uint64_t;
  using std::bit_cast;
  // Adding this to a small number rounds it, and leaves the integer in the lowest bits.
  constexpr double shifter = 0x1.8p52;
  constexpr double ln2 = std::numbers::ln2;

  // base = 2^k m with m within a factor √2 of 1, and ln m = 2 artanh s.
  Packs<Count> twos;
  const auto s = each<Count>([&](int i) {
    const Bits k =
        (bit_cast<Bits>(base[i]) - bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2)) >> 52;
    const Pack m = bit_cast<Pack>(bit_cast<Bits>(base[i]) - (k << 52));
    twos[i] = bit_cast<Pack>(k + bit_cast<std::uint64_t>(shifter)) - shifter;
    return (m - 1) / (m + 1);
  });
  const auto series = detail::polynomial<Count>(each<Count>([&](int i) { return s[i] * s[i]; }),
                                                detail::artanh_terms);

  // The result is 2^n e^r with |r| below ln 2 / 2.
  Packs<Count> shifted;
  const auto r = each<Count>([&](int i) {
    const Pack logarithm = exponent[i] * (twos[i] * ln2 + s[i] * series[i]);
    shifted[i] = logarithm * (1 / ln2) + shifter;
    return logarithm - (shifted[i] - shifter) * ln2;
  });
  const auto taylor = detail::polynomial<Count>(r, detail::exponential_terms);
  return each<Count>([&](int i) {
    return bit_cast<Pack>(bit_cast<Bits>(taylor[i]) + (bit_cast<Bits>(shifted[i]) << 52));
  });
}

INFALL_INLINE Pack power(Pack base, Pack exponent) { return power<1>({base}, {exponent})[0]; }

}  // namespace infall::simd
