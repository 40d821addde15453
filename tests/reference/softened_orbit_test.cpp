#include "reference/softened_orbit.hpp"

#include <array>
#include <cmath>
#include <vector>

#include "common/constants.hpp"
#include "tests/reference/rejects.hpp"

namespace infall::reference {
namespace {

using constants::au, constants::G, constants::pi, constants::solar_mass;

constexpr double mass1 = solar_mass, mass2 = 0.3 * solar_mass, GM = G * (mass1 + mass2);
constexpr double softening = 0.1 * au;

/// The midpoint rule for ∫ f from 0 to `end`.
template <class Function>
double integral(const Function& f, double end, int cells) {
  double sum = 0;
  for (int i = 0; i < cells; ++i) sum += f((i + 0.5) * end / cells);
  return sum * end / cells;
}

TEST(SoftenedOrbit, ForceIsThatOfTheMassInsideACubicSpline) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  const auto mass_per_radius = [](double u) {
    const auto cube = [](double x) { return x > 0 ? x * x * x : 0; };
    return 32 * u * u * (2 * cube(1 - u) - cube(1 - 2 * u));
  };
  for (const double u : {0.01, 0.3, 0.5, 0.7, 0.999, 1.0, 2.0}) {
    const double r = u * softening;
    EXPECT_NEAR(orbit.acceleration(r) * r * r / GM / integral(mass_per_radius, u, 20000), 1, 1e-8);
  }
}

TEST(SoftenedOrbit, PotentialIsTheIntegralOfTheForce) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  EXPECT_DOUBLE_EQ(orbit.potential(au), -GM / au);
  for (const double u : {0.3, 0.5, 0.8, 1.0, 1.7}) {
    const double work =
        integral([&](double r) { return orbit.acceleration(r); }, u * softening, 20000);
    EXPECT_NEAR((orbit.potential(u * softening) - orbit.potential(0)) / work, 1, 1e-8);
  }
}

TEST(SoftenedOrbit, IsKeplerianOutsideTheCore) {
  const RelativeState start = launch_at_circular_speed(mass1, mass2, au, pi / 4);
  const KeplerOrbit kepler(mass1, mass2, start);
  const double period = kepler.elements().period;
  const std::vector times{0.0, 0.3 * period, 0.3 * period, 20.9 * period};
  const SoftenedOrbit orbit(mass1, mass2, softening);
  EXPECT_NEAR(orbit.energy(start) / (G * mass1 * mass2 / au), -0.5, 1e-14);
  const OrbitHistory history = orbit.evolve(start, times);
  ASSERT_EQ(history.states.size(), times.size());
  EXPECT_LT(history.error, 1e-9 * au);
  for (std::size_t i = 0; i < times.size(); ++i) {
    EXPECT_LT(norm(history.states[i].position - kepler.at(times[i]).position),
              history.error + au * kepler.error(times[i]));
  }
}

TEST(SoftenedOrbit, PeriodAgreesWithTheEnergyIntegral) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  for (const double separation : {0.04 * au, 0.08 * au, au, 30 * au}) {
    // r = separation · sin(angle) removes the singularity at the turning point.
    const auto time_per_angle = [&](double angle) {
      const double drop =
          orbit.potential(separation) - orbit.potential(separation * std::sin(angle));
      return separation * std::cos(angle) / std::sqrt(2 * drop);
    };
    const Estimate period = orbit.radial_period(separation);
    EXPECT_NEAR(4 * integral(time_per_angle, pi / 2, 10000) / period.value, 1, 1e-10);
    EXPECT_LT(period.error, 1e-12 * period.value);
  }
}

TEST(SoftenedOrbit, PeriodTendsToTheHarmonicAndTheKeplerianOne) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  const double harmonic = 2 * pi * std::sqrt(3 * std::pow(softening, 3) / (32 * GM));
  EXPECT_NEAR(orbit.radial_period(1e-8 * softening).value / harmonic, 1, 1e-13);
  const double far = 1e8 * softening;  // Each passage takes one period of a degenerate ellipse.
  EXPECT_NEAR(orbit.radial_period(far).value / (4 * pi * std::sqrt(std::pow(far / 2, 3) / GM)), 1,
              1e-11);
}

TEST(SoftenedOrbit, ReturnsToItsStartAfterManyPassages) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  const RelativeState start{{0, au, 0}, {}};
  const Estimate period = orbit.radial_period(au);
  const OrbitHistory history =
      orbit.evolve(start, std::array{50 * period.value, 50.25 * period.value});
  const RelativeState& passage = history.states[1];
  EXPECT_LT(history.error, 1e-7 * au);
  EXPECT_LT(norm(history.states[0].position - start.position), history.error);
  EXPECT_LT(norm(passage.position), history.error + 50 * period.error * norm(passage.velocity));
  EXPECT_NEAR(orbit.energy(passage) / orbit.energy(start), 1, 1e-11);
}

TEST(SoftenedOrbit, BodiesAtRestInOnePlaceStayThere) {
  const SoftenedOrbit orbit(mass1, mass2, softening);
  EXPECT_EQ(orbit.evolve({}, std::array{1e7}).states[0].position, Vec3{});
}

TEST(SoftenedOrbit, RejectsBadArguments) {
  EXPECT_REJECTS(SoftenedOrbit(mass1, 0, softening), "mass2");
  EXPECT_REJECTS(SoftenedOrbit(mass1, mass2, not_a_number), "softening_radius");
  const SoftenedOrbit orbit(mass1, mass2, softening);
  const RelativeState start{{au, 0, 0}, {}};
  EXPECT_REJECTS(orbit.radial_period(0), "separation");
  EXPECT_REJECTS(orbit.evolve({{not_a_number, 0, 0}, {}}, std::array{1.0}), "position");
  EXPECT_REJECTS(orbit.evolve(start, std::array{2.0, 1.0}), "times[1]");
  EXPECT_REJECTS(orbit.evolve(start, std::array{1e30}), "times[0]");
}

}  // namespace
}  // namespace infall::reference
