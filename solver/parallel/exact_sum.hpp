#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/parallel/threads.hpp"

namespace infall::parallel {

/// A sum of doubles held without rounding, as one long fixed-point number (Kulisch's accumulator),
/// so that it does not depend on the order of its terms. Good for 2^31 terms.
class ExactSum {
 public:
  ExactSum& operator+=(double term);
  ExactSum& operator+=(const ExactSum& other);
  /// The sum to within an ulp; NaN if any term was not finite.
  double value() const;

  /// Replaces each sum by its total over all ranks.
  static void add_ranks(std::span<ExactSum> sums);

 private:
  static constexpr int digit_bits = 32;
  static constexpr int digit_count = 68;  // 2098 bits of double range, and room for carries
  std::array<std::int64_t, digit_count> digits_{};
  std::int64_t non_finite_ = 0;
};

/// Several sums that any thread may add to.
class GlobalSums {
 public:
  explicit GlobalSums(std::size_t count) : count_(count), partial_(std::vector<ExactSum>(count)) {}
  void add(std::size_t index, double term) { partial_.mine()[index] += term; }
  /// Adds the terms to consecutive sums.
  void add(std::size_t first, std::span<const double> terms);
  /// Over all threads and ranks. Collective.
  std::vector<double> totals();

 private:
  std::size_t count_;
  PerThread<std::vector<ExactSum>> partial_;
};

}  // namespace infall::parallel
