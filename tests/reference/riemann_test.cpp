#include "reference/riemann.hpp"

#include <array>
#include <cmath>
#include <random>

#include "tests/reference/rejects.hpp"

namespace infall::reference {
namespace {

TEST(Riemann, MatchesTheKnownSolutionOfSodsTube) {
  const RiemannSolution sod({1, 0, 1}, {0.125, 0, 0.1}, 1.4);
  EXPECT_NEAR(sod.at(0.5).pressure, 0.30313, 5e-6);
  EXPECT_NEAR(sod.at(0.5).velocity, 0.92745, 5e-6);
  EXPECT_NEAR(sod.at(0.5).density, 0.42632, 5e-6);
  EXPECT_NEAR(sod.at(1.5).density, 0.26557, 5e-6);
  EXPECT_NEAR(sod.right_front(), 1.75216, 5e-6);
}

TEST(Riemann, AnIsothermalShockCompressesByTheSquareOfItsMachNumber) {
  const double c = 2e4, mach = 10, inflow = c * (mach - 1 / mach);
  const RiemannSolution collision = isothermal_riemann(3e-18, inflow, 3e-18, -inflow, c);
  EXPECT_LT(collision.error(), 1e-12);
  EXPECT_NEAR(collision.at(0).density / 3e-18, mach * mach, collision.error() * mach * mach);
  EXPECT_NEAR(collision.right_front() / c, 1 / mach, 1e-12);
}

TEST(Riemann, IsothermalGasThinsExponentiallyAndNeverBreaks) {
  const RiemannSolution mild = isothermal_riemann(1, -30, 1, 30, 1);
  EXPECT_NEAR(mild.at(0).density * std::exp(30), 1, mild.error());
  const RiemannSolution beyond_doubles = isothermal_riemann(1, -1000, 1, 1000, 1);
  EXPECT_NEAR(beyond_doubles.at(1000).density, std::exp(-1), 1e-12);
  EXPECT_NEAR(beyond_doubles.at(0.5).velocity, 0, 1e-12);
}

TEST(Riemann, AHotColdContactStaysAtRest) {
  const RiemannSolution contact({1, 0, 1}, {0.01, 0, 1}, 1);
  EXPECT_NEAR(contact.at(-1e-9).density, 1, 1e-14);
  EXPECT_NEAR(contact.at(1e-9).density, 0.01, 1e-16);
}

TEST(Riemann, AnIdealGasLeavesAVacuumBeyondItsEscapeSpeed) {
  const RiemannSolution parting({1.4, -6, 1}, {1.4, 7, 1}, 1.4);  // c_s = 1; it escapes at 5.
  EXPECT_GT(parting.at(-1.01).density, 0);
  EXPECT_EQ(parting.at(-0.99).density, 0);
  EXPECT_EQ(parting.at(1.99).density, 0);
  EXPECT_GT(parting.at(2.01).density, 0);
}

/// At t = 1, what lies between two fixed points has changed by the fluxes through them.
void expect_conservation(const GasState& left, const GasState& right, double gamma) {
  using Amounts = std::array<double, 3>;
  // The third is the energy, or for isothermal gas the mass-weighted temperature.
  const auto content = [gamma](const GasState& gas) {
    const auto [rho, v, p] = gas;
    return Amounts{rho, rho * v, gamma == 1 ? p : p / (gamma - 1) + rho * v * v / 2};
  };
  const auto flux = [&](const GasState& gas) {
    const auto [rho, v, p] = gas;
    return Amounts{rho * v, rho * v * v + p, v * (content(gas)[2] + (gamma == 1 ? 0 : p))};
  };
  const RiemannSolution solution(left, right, gamma);
  const double a = solution.left_front() - 0.1, b = solution.right_front() + 0.1;
  constexpr int cells = 20000;
  const double dx = (b - a) / cells;
  Amounts total{}, variation{}, previous = content(left);
  for (int i = 0; i < cells; ++i) {
    const Amounts here = content(solution.at(a + (i + 0.5) * dx));
    for (int k = 0; k < 3; ++k) {
      total[k] += here[k] * dx;
      variation[k] += std::abs(here[k] - previous[k]);
    }
    previous = here;
  }
  for (int k = 0; k < 3; ++k) {
    const double expected =
        b * content(right)[k] - a * content(left)[k] + flux(left)[k] - flux(right)[k];
    EXPECT_NEAR(total[k], expected, variation[k] * dx / 2);  // The midpoint rule's bound.
  }
}

TEST(Riemann, ConservesMassMomentumAndEnergyInEveryPatternOfWaves) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> spread(-3, 3);
  const auto gas = [&] {
    return GasState{std::exp(spread(random)), 2 * spread(random), std::exp(spread(random))};
  };
  for (const double gamma : {1.0, 1.001, 1.4, 5.0 / 3, 10.0}) {
    for (int trial = 0; trial < 30; ++trial) {
      SCOPED_TRACE(testing::Message() << "gamma = " << gamma << ", trial " << trial);
      const GasState left = gas();
      expect_conservation(left, gas(), gamma);
    }
  }
}

TEST(Riemann, RejectsBadArguments) {
  const GasState gas{1, 0, 1};
  EXPECT_REJECTS(RiemannSolution({0, 0, 1}, gas, 1.4), "left density");
  EXPECT_REJECTS(RiemannSolution(gas, {1, not_a_number, 1}, 1.4), "right velocity");
  EXPECT_REJECTS(RiemannSolution(gas, {1, 0, -1}, 1.4), "right pressure");
  EXPECT_REJECTS(RiemannSolution(gas, gas, 0.9), "gamma");
  EXPECT_REJECTS(RiemannSolution(gas, gas, 1.4).at(not_a_number), "x / t");
  EXPECT_REJECTS(isothermal_riemann(1, 0, 1, 0, -1), "sound_speed");
}

}  // namespace
}  // namespace infall::reference
