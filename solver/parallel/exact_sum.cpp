#include "solver/parallel/exact_sum.hpp"

#include <mpi.h>

#include <bit>
#include <cmath>
#include <limits>

#include "solver/parallel/ranks.hpp"

namespace infall::parallel {

ExactSum& ExactSum::operator+=(double term) {
  if (!std::isfinite(term)) {
    ++non_finite_;
    return *this;
  }
  // term = ±mantissa · 2^(position − 1074)
  const auto bits = std::bit_cast<std::uint64_t>(term);
  const int exponent = static_cast<int>(bits >> 52) & 0x7ff;
  const std::uint64_t hidden = std::uint64_t{1} << 52;
  const std::uint64_t mantissa = (bits & (hidden - 1)) | (exponent > 0 ? hidden : 0);
  const int position = std::max(exponent - 1, 0);
  const int digit = position / digit_bits, shift = position % digit_bits;
  const std::uint64_t upper = mantissa >> (digit_bits - shift);
  const std::int64_t sign = term < 0 ? -1 : 1;
  digits_[digit] += sign * static_cast<std::uint32_t>(mantissa << shift);
  digits_[digit + 1] += sign * static_cast<std::uint32_t>(upper);
  digits_[digit + 2] += sign * static_cast<std::uint32_t>(upper >> digit_bits);
  return *this;
}

ExactSum& ExactSum::operator+=(const ExactSum& other) {
  for (int i = 0; i < digit_count; ++i) digits_[i] += other.digits_[i];
  non_finite_ += other.non_finite_;
  return *this;
}

double ExactSum::value() const {
  if (non_finite_ > 0) return std::numeric_limits<double>::quiet_NaN();
  auto digits = digits_;
  const auto carry = [&] {
    for (int i = 0; i + 1 < digit_count; ++i) {
      digits[i + 1] += digits[i] >> digit_bits;
      digits[i] = static_cast<std::uint32_t>(digits[i]);
    }
  };
  carry();
  const bool negative = digits.back() < 0;
  if (negative) {
    for (auto& digit : digits) digit = -digit;
    carry();
  }
  double sum = 0;
  for (int i = 0; i < digit_count; ++i) {
    if (digits[i] != 0) sum += std::ldexp(static_cast<double>(digits[i]), i * digit_bits - 1074);
  }
  return negative ? -sum : sum;
}

void ExactSum::add_ranks(std::span<ExactSum> sums) {
  static_assert(sizeof(ExactSum) == (digit_count + 1) * sizeof(std::int64_t));
  if (rank_count() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()) * (digit_count + 1),
                MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
}

void GlobalSums::add(std::size_t first, std::span<const double> terms) {
  ExactSum* sum = partial_.mine().data() + first;
  for (const double term : terms) *sum++ += term;
}

std::vector<double> GlobalSums::totals() {
  std::vector<ExactSum> sums(count_);
  partial_.for_each([&](const std::vector<ExactSum>& part) {
    for (std::size_t i = 0; i < count_; ++i) sums[i] += part[i];
  });
  ExactSum::add_ranks(sums);
  std::vector<double> values(count_);
  for (std::size_t i = 0; i < count_; ++i) values[i] = sums[i].value();
  return values;
}

}  // namespace infall::parallel
