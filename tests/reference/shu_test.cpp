#include "reference/shu.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/reference/rejects.hpp"
#include "tests/reference/second_opinion.hpp"

namespace infall::reference {
namespace {

/// The equations in Shu's own variables, alpha and v, against ln x.
OdeState original_equations(long double log_x, const OdeState& y) {
  const long double x = std::exp(log_x), alpha = y[0], u = x - y[1];
  const long double factor = x * u / (u * u - 1);
  return {factor * alpha * (alpha - 2 * u / x), factor * (alpha * u - 2 / x)};
}

/// Follows Odeint inward from (x, y) and holds the solution to its own error estimates.
void expect_matches_odeint(const ShuSolution& shu, long double x, OdeState y) {
  for (const double next : {3e5, 700.0, 31.0, 2.5, 1.01, 0.99, 0.4, 1e-3, 1e-9, 1e-16}) {
    if (next >= x) continue;
    y = integrate_on_odeint(original_equations, std::log(x), std::log((long double)next), y);
    x = next;
    const ShuPoint point = shu.at(next);
    EXPECT_NEAR(point.alpha / y[0], 1, shu.profile_error()) << "x = " << next;
    EXPECT_NEAR(point.v, y[1], shu.profile_error() * (1 - y[1])) << "x = " << next;
    EXPECT_NEAR(point.m / (x * x * y[0] * (x - y[1])), 1, shu.profile_error()) << "x = " << next;
  }
  EXPECT_NEAR(shu.m0(), x * x * y[0] * (x - y[1]), shu.error());
}

TEST(Shu, AgreesWithOdeintWithinItsOwnErrorEstimate) {
  for (const double A : {2.00001, 2.001, 2.2, 4.0, 29.3, 187.0, 1000.0}) {
    SCOPED_TRACE(A);
    const long double x = 1e9;
    expect_matches_odeint(ShuSolution(A), x, {A / (x * x), -(A - 2) / x});
  }
}

TEST(Shu, ExpansionWaveAgreesWithASeriesAboutTheCriticalPoint) {
  // With y = x − 1, the branch that leaves x = 1 has x − v = 1 + y²/2 and m = 2x + y².
  const long double y = -1e-4L, x = 1 + y, u = 1 + y * y / 2;
  expect_matches_odeint(ShuSolution(2), x, {(2 * x + y * y) / (x * x * u), x - u});
}

TEST(Shu, GasAheadOfTheExpansionWaveIsUndisturbed) {
  const ShuSolution shu(2);
  EXPECT_EQ(shu.v(1), 0);
  EXPECT_DOUBLE_EQ(shu.alpha(4), 0.125);
  EXPECT_NEAR(shu.v(1 - 1e-6), -1e-6, shu.profile_error());
  EXPECT_NEAR(shu.edge_signal_radius(0.3), 0.7, shu.profile_error());
}

TEST(Shu, MatchesThePublishedTable) {
  ASSERT_EQ(shu_table().size(), 11U);
  for (const ShuTableRow& row : shu_table()) {
    EXPECT_NEAR(ShuSolution(row.A).m0() / row.m0, 1, 0.0035) << "1.45 is rounded by this much";
  }
}

TEST(Shu, ApproachesPressureFreeCollapseFromBelow) {
  const double ratio = ShuSolution(1000).m0() / (std::sqrt(8e9) / std::numbers::pi);
  EXPECT_LT(ratio, 1);
  EXPECT_GT(ratio, 0.999);  // Pressure is of order 1 / A of gravity.
}

TEST(Shu, IsAccurateAndRisesWithAOverItsWholeRange) {
  double previous = ShuSolution(2).m0();
  for (int i = 0; i <= 36; ++i) {
    const double excess = 998 * std::pow(10.0, (i - 36) / 2.0);
    const ShuSolution shu(2 + excess);
    EXPECT_LT(shu.error(), 1e-7 * shu.m0()) << excess;
    EXPECT_GT(shu.m0() + shu.error(), previous) << excess;
    previous = shu.m0();
  }
}

TEST(Shu, EdgeSignalMovesInwardAtTheSoundSpeedThroughTheGas) {
  for (const double A : {2.0, 4.0, 29.3, 1000.0}) {
    SCOPED_TRACE(A);
    const ShuSolution shu(A);
    const auto speed = [&](long double t, const OdeState& r) {
      return OdeState{(t > 0 ? shu.v(std::abs(r[0]) / t) : 0) - 1};
    };
    const double arrival = shu.edge_signal_arrival();
    for (const double fraction : {1e-5, 0.1, 0.9, 0.999}) {
      const double t = fraction * arrival;
      // Odeint must not step across the kink where the signal meets the expansion wave.
      const double kink = std::min(t, 0.5);
      const OdeState at_kink = integrate_on_odeint(speed, 0, kink, {1});
      EXPECT_NEAR(shu.edge_signal_radius(t), integrate_on_odeint(speed, kink, t, at_kink)[0], 1e-8);
    }
    // The last stretch is a free fall onto the point mass m0 t.
    const double left = 1e-9 * arrival;
    const double free_fall = std::cbrt(4.5 * shu.m0() * arrival * left * left);
    EXPECT_NEAR(shu.edge_signal_radius(arrival - left) / free_fall, 1, 0.01);
    EXPECT_EQ(shu.edge_signal_radius(0), 1);
    EXPECT_EQ(shu.edge_signal_radius(2 * arrival), 0);
  }
}

TEST(Shu, RejectsBadArguments) {
  for (const double A : {1.999, 1001.0, not_a_number}) {
    EXPECT_REJECTS(ShuSolution(A), "between 2 and 1000");
  }
  const ShuSolution shu(3);
  for (const double x : {0.0, -1.0, not_a_number, infinity}) EXPECT_REJECTS(shu.at(x), "x is");
  EXPECT_REJECTS(shu.edge_signal_radius(-1), "time is -1");
}

}  // namespace
}  // namespace infall::reference
