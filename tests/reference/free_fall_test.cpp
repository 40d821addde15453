#include "reference/free_fall.hpp"

#include <cmath>
#include <numbers>

#include "tests/reference/rejects.hpp"
#include "tests/reference/second_opinion.hpp"

namespace infall::reference {
namespace {

TEST(FreeFall, TimeMatchesTheBossBodenheimerCloud) {
  EXPECT_NEAR(free_fall_time(3.82e-18), 1.075e12, 0.0005e12);  // Federrath et al. (2010), §3.5
}

TEST(FreeFall, RadiusFollowsTheEquationOfMotion) {
  const auto fall = [](long double, const OdeState& y) {
    return OdeState{y[1], -std::pow(std::numbers::pi_v<long double> / y[0], 2) / 8};
  };
  for (const double time : {0.0, 0.1, 0.5, 0.9, 0.999}) {
    EXPECT_NEAR(free_fall_radius(time).value, integrate_on_odeint(fall, 0, time, {1, 0})[0], 1e-14);
    EXPECT_LT(free_fall_radius(time).error, 1e-14);
  }
  EXPECT_EQ(free_fall_radius(1.5).value, 0);
}

TEST(FreeFall, RejectsBadArguments) {
  EXPECT_REJECTS(free_fall_time(0), "density is 0");
  EXPECT_REJECTS(free_fall_radius(not_a_number), "time is nan");
}

}  // namespace
}  // namespace infall::reference
