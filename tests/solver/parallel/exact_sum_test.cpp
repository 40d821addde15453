#include "solver/parallel/exact_sum.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "solver/parallel/ranks.hpp"

namespace infall::parallel {
namespace {

using Limits = std::numeric_limits<double>;

double exact_sum(const std::vector<double>& terms) {
  ExactSum sum;
  for (const double term : terms) sum += term;
  return sum.value();
}

/// Of both signs, over 60 orders of magnitude.
std::vector<double> wild_terms() {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> unit(-1, 1);
  std::vector<double> terms(3000);
  for (double& term : terms) term = unit(random) * std::pow(1e30, unit(random));
  return terms;
}

TEST(ExactSum, ReturnsASingleTermOfAnySizeUnchanged) {
  for (int exponent = -1074; exponent <= 1023; ++exponent) {
    const double term = std::ldexp(2 - Limits::epsilon(), exponent);
    ASSERT_EQ(exact_sum({term}), term);
    ASSERT_EQ(exact_sum({-term}), -term);
  }
  EXPECT_EQ(exact_sum({}), 0);
}

TEST(ExactSum, KeepsWhatCancellationLeaves) {
  EXPECT_EQ(exact_sum({1e300, 1, -1e300}), 1);
  EXPECT_EQ(exact_sum({1, -Limits::denorm_min(), -1}), -Limits::denorm_min());
  EXPECT_EQ(exact_sum({Limits::max(), Limits::max(), -Limits::max()}), Limits::max());

  std::vector<double> terms = wild_terms();
  for (const double term : wild_terms()) terms.push_back(-term);
  terms.push_back(1e-200);
  EXPECT_EQ(exact_sum(terms), 1e-200);
}

TEST(ExactSum, CarriesOverManyTerms) {
  EXPECT_EQ(exact_sum(std::vector<double>(1 << 20, -0.1)), -0.1 * (1 << 20));
}

TEST(ExactSum, IsNanAfterATermThatIsNotFinite) {
  for (const double bad : {Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity()}) {
    ExactSum part, whole;
    part += bad;
    whole += 1;
    whole += part;
    EXPECT_TRUE(std::isnan(whole.value())) << bad;
  }
}

TEST(GlobalSums, GiveTheSameBitsHoweverTheTermsAreShuffledAndShared) {
  std::vector<double> terms = wild_terms();
  const double expected = exact_sum(terms);
  std::shuffle(terms.begin(), terms.end(), std::mt19937_64(2));
  GlobalSums sums(2);
  for_each_index(terms.size(), [&](int i) {
    if (i % rank_count() != rank()) return;
    sums.add(0, terms[i]);
    sums.add(1, 1);
  });
  EXPECT_EQ(sums.totals(), (std::vector<double>{expected, 1.0 * terms.size()}));
}

TEST(GlobalSums, TakeOneRanksNanToAll) {
  GlobalSums sums(1);
  sums.add(0, rank() == rank_count() - 1 ? Limits::quiet_NaN() : 1);
  EXPECT_FALSE(any(!std::isnan(sums.totals()[0])));
}

}  // namespace
}  // namespace infall::parallel
