#include "reference/lane_emden.hpp"

#include <cmath>

#include "tests/reference/rejects.hpp"
#include "tests/reference/second_opinion.hpp"

namespace infall::reference {
namespace {

TEST(LaneEmden, MatchesPublishedValues) {
  const LaneEmden sphere;
  EXPECT_NEAR(sphere.critical_radius(), 6.451, 0.0005);  // Federrath et al. (2010), §3.3
  EXPECT_NEAR(sphere.mass(7), 17.3, 0.05);
}

TEST(LaneEmden, AgreesWithOdeintWithinItsOwnErrorEstimate) {
  const LaneEmden sphere;
  EXPECT_LT(sphere.error(), 1e-7);
  const auto equation = [](long double xi, const OdeState& y) {
    return OdeState{y[1], std::exp(-y[0]) - 2 * y[1] / xi};
  };
  long double xi = 1e-8L;
  OdeState y{xi * xi / 6, xi / 3};
  for (const double next : {1e-4, 4.9e-3, 5.1e-3, 0.3, 1.0, 7.0, 40.0, 1e3, 1e6}) {
    y = integrate_on_odeint(equation, xi, next, y);
    xi = next;
    EXPECT_NEAR(sphere.density(next) * std::exp(y[0]), 1, sphere.error()) << next;
    EXPECT_NEAR(sphere.mass(next) / (xi * xi * y[1]), 1, sphere.error()) << next;
  }
  EXPECT_EQ(sphere.density(0), 1);
  EXPECT_EQ(sphere.mass(0), 0);
}

TEST(LaneEmden, TheCriticalSphereBearsTheHighestPressure) {
  const LaneEmden sphere;
  const auto pressure = [&](double xi) {
    return std::pow(sphere.mass(xi), 2) * sphere.density(xi);
  };
  const double critical = sphere.critical_radius();
  for (const double xi : {1.0, critical - 1e-4, critical + 1e-4, 20.0, 100.0}) {
    EXPECT_LT(pressure(xi), pressure(critical)) << xi;
  }
}

TEST(LaneEmden, RejectsBadArguments) {
  const LaneEmden sphere;
  for (const double xi : {-1.0, 2e6, not_a_number}) EXPECT_REJECTS(sphere.mass(xi), "xi is");
}

}  // namespace
}  // namespace infall::reference
