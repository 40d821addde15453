#include "reference/kepler.hpp"

#include <cmath>

#include "common/constants.hpp"
#include "tests/reference/rejects.hpp"
#include "tests/reference/second_opinion.hpp"

namespace infall::reference {
namespace {

using constants::au, constants::G, constants::pi, constants::solar_mass;

TEST(Kepler, ATestBodyAtOneAuTakesAGaussianYear) {
  const KeplerOrbit orbit(solar_mass, 1, launch_at_circular_speed(solar_mass, 1, au, 0));
  EXPECT_NEAR(orbit.elements().period / 86400, 365.2568983, 2e-7);
  EXPECT_EQ(orbit.elements().periapsis_direction, (Vec3{1, 0, 0}));
}

TEST(Kepler, ElementsOfALaunchFromTheEndOfTheMinorAxis) {
  const double m = solar_mass, e = std::sqrt(0.5);
  const auto elements = KeplerOrbit(m, m, launch_at_circular_speed(m, m, au, pi / 4)).elements();
  EXPECT_NEAR(elements.semi_major_axis / au, 1, 1e-14);
  EXPECT_NEAR(elements.eccentricity, e, 1e-14);
  EXPECT_NEAR(elements.periapsis / au, 1 - e, 1e-14);
  EXPECT_LT(norm(elements.periapsis_direction - Vec3{-e, -e, 0}), 1e-14);
  EXPECT_EQ(elements.normal, (Vec3{0, 0, 1}));
}

TEST(Kepler, AgreesWithOdeintWithinItsOwnErrorEstimate) {
  const double mass1 = 0.25 / G, mass2 = 0.75 / G;
  const long double GM = G * (mass1 + mass2);
  const auto newton = [GM](long double, const OdeState& y) {
    const long double k = -GM / std::pow(std::hypot(y[0], y[1], y[2]), 3);
    return OdeState{y[3], y[4], y[5], k * y[0], k * y[1], k * y[2]};
  };
  const Vec3 outward{2.0 / 3, -1.0 / 3, 2.0 / 3}, sideways{1.0 / 3, -2.0 / 3, -2.0 / 3};
  for (const double e : {0.0, 1e-9, 0.3, 0.99, 0.999}) {
    const RelativeState at_periapsis{(1 - e) * outward, std::sqrt((1 + e) / (1 - e)) * sideways};
    const RelativeState falling{outward, std::sqrt(1 - e * e) * sideways - e * outward};
    for (const auto& [r, v] : {at_periapsis, falling}) {
      const KeplerOrbit orbit(mass1, mass2, {r, v});
      EXPECT_NEAR(orbit.elements().eccentricity, e, 1e-14);
      for (const double time : {0.0, 1e-3, -2.0, 2 * pi, 17.0}) {
        SCOPED_TRACE(testing::Message() << "e = " << e << ", t = " << time);
        const OdeState y = integrate_on_odeint(newton, 0, time, {r.x, r.y, r.z, v.x, v.y, v.z});
        const RelativeState state = orbit.at(time);
        const double error = orbit.error(time);
        EXPECT_LT(error, 1e-8);
        for (int axis = 0; axis < 3; ++axis) {
          EXPECT_NEAR(state.position[axis], y[axis], error);
          // An error of phase moves the velocity by acceleration / speed times the position.
          EXPECT_NEAR(state.velocity[axis], y[3 + axis], error / std::pow(1 - e, 1.5));
        }
      }
    }
  }
}

TEST(Kepler, RejectsBadArguments) {
  const double m = solar_mass;
  const Vec3 r{au, 0, 0}, v = launch_at_circular_speed(m, m, au, 0).velocity;
  EXPECT_REJECTS(KeplerOrbit(-m, m, {r, v}), "mass1");
  EXPECT_REJECTS(KeplerOrbit(m, not_a_number, {r, v}), "mass2");
  EXPECT_REJECTS(KeplerOrbit(m, m, {{}, v}), "separation");
  EXPECT_REJECTS(KeplerOrbit(m, m, {r, {0, not_a_number, 0}}), "velocity");
  EXPECT_REJECTS(KeplerOrbit(m, m, {r, 1.5 * v}), "escape speed");
  EXPECT_REJECTS(KeplerOrbit(m, m, {r, {}}), "eccentricity");
  EXPECT_REJECTS(KeplerOrbit(m, m, {r, v}).at(infinity), "time");
}

}  // namespace
}  // namespace infall::reference
