#include "reference/spherical_collapse.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "reference/bisect.hpp"
#include "reference/free_fall.hpp"
#include "reference/lane_emden.hpp"
#include "reference/shu.hpp"
#include "tests/reference/rejects.hpp"

namespace infall::reference {
namespace {

/// An event that never happens fails every comparison.
Estimate when(const std::optional<Estimate>& event) {
  return event.value_or(Estimate{not_a_number, not_a_number});
}

/// The largest error, as a fraction of its mass, in the collapse of a singular sphere of radius 1.
double error_on_singular_sphere(double A, int count) {
  const double probe = 0.1, mass = A / count;
  ShellProblem problem{{}, A, probe, 1};
  const auto density = [&](int i) {  // Of the shell inside face i; then of the surroundings.
    return i > count ? A : 3 * A * count * count / (std::pow(i, 3) - std::pow(i - 1, 3));
  };
  for (int i = 1; i <= count; ++i) {
    // This inertia makes the pressure gradient 2 / A of gravity, even beside the singular centre.
    const double r = double(i) / count;
    problem.shells.push_back({r, mass, std::pow(r, 3) * (density(i) - density(i + 1)) / 2});
  }
  const ShellHistory history = follow_shells(problem);
  const ShuSolution shu(A);
  double error = 0;
  for (const double fraction : {0.2, 0.5, 0.8}) {
    const double t = fraction * shu.edge_signal_arrival();
    error = std::max({error, std::abs(history.point_mass(t) - shu.m0() * t),
                      std::abs(history.probed_mass(t) - shu.m(probe / t) * t)});
  }
  return error / A;
}

TEST(Shells, ConvergeOnShusSolution) {
  for (const double A : {2.2, 4.0, 29.3}) {
    const double coarse = error_on_singular_sphere(A, 250),
                 fine = error_on_singular_sphere(A, 1000);
    EXPECT_LT(fine, 2e-4) << A;  // The accuracy that SphericalCollapse aims for.
    EXPECT_LT(fine, coarse / 3) << A;
  }
}

TEST(SphericalCollapse, FallsFreelyWhenGravityOverwhelmsPressure) {
  // Pressure is 1 / overdensity of gravity, and delays each shell by half that fraction.
  const double overdensity = 1000, tolerance = 1 / overdensity;
  const SphericalCollapse collapse({.xi_max = 7, .overdensity = overdensity, .sink_radius = 0.5});
  const LaneEmden equilibrium;
  const auto fall_time = [](double density) {
    return std::numbers::pi * std::sqrt(3 / (8 * density));
  };
  EXPECT_NEAR(when(collapse.formation_time()).value / fall_time(overdensity), 1, tolerance);

  const double contrast = overdensity / std::pow(free_fall_radius(0.7).value, 3);
  EXPECT_NEAR(when(collapse.time_of_contrast(contrast)).value / fall_time(overdensity), 0.7,
              tolerance);

  for (const double xi : {1.0, 3.0, 5.0}) {
    const double mass = overdensity * equilibrium.mass(xi);
    const double free = fall_time(3 * mass / std::pow(xi, 3));
    const double arrival =
        bisect([&](double tau) { return collapse.central_mass(tau) - mass; }, 0, 1);
    const double entry =
        bisect([&](double tau) { return collapse.mass_within_sink(tau) - mass; }, 0, 1);
    const double free_entry =
        bisect([&](double t) { return 0.5 - xi * free_fall_radius(t).value; }, 0, 1);
    EXPECT_NEAR(arrival / free, 1, 2 * tolerance) << "compression steepens the pressure; " << xi;
    EXPECT_NEAR(entry / free, free_entry, 2 * tolerance) << xi;
  }
}

TEST(SphericalCollapse, ThePapersSphereIsAccurateAndTendsToTheLarsonPenstonFlow) {
  const SphericalCollapse collapse({});
  const double formation = when(collapse.formation_time()).value;
  EXPECT_LT(collapse.error(), 3e-4 * collapse.cloud_mass());
  EXPECT_LT(when(collapse.formation_time()).error, 1e-4);
  EXPECT_EQ(collapse.central_mass(formation - 1e-3), 0);
  EXPECT_NEAR(collapse.central_mass(1e3), collapse.cloud_mass(), collapse.error());
  EXPECT_EQ(when(collapse.time_of_contrast(1)).value, 0);
  // In that flow the time left is √(1.667 / central density). A real cloud nears this only as a
  // small power of the density, so three decades are extrapolated to the limit (Aitken).
  const auto coefficient = [&](double contrast) {
    const double decade = when(collapse.time_of_contrast(10 * contrast)).value -
                          when(collapse.time_of_contrast(contrast)).value;
    return decade * std::sqrt(contrast) / (1 - std::sqrt(0.1));
  };
  const double a = coefficient(1e6), b = coefficient(1e7), c = coefficient(1e8);
  EXPECT_NEAR(c - (c - b) * (c - b) / (c - 2 * b + a), std::sqrt(1.667), 0.1);
}

TEST(SphericalCollapse, MatchesThePapersAccretionHistory) {
  // Federrath et al. (2010), §3.3: 12% of m = 17.3 is accreted at tau_sink = 0.3 and 64% at 1.62.
  // The first fixes when their sink formed. They name no overdensity, so 3% is the most to ask.
  const SphericalCollapse collapse({});
  const double birth =
      bisect([&](double tau) { return collapse.central_mass(tau) - 0.12 * 17.3; }, 0, 20) - 0.3;
  EXPECT_GT(birth, when(collapse.time_of_contrast(100)).value);
  EXPECT_NEAR(collapse.central_mass(birth + 1.62) / 17.3, 0.64, 0.03);
}

TEST(SphericalCollapse, SaysWhenTheSphereDoesNotCollapse) {
  // Stable; in exact equilibrium; expanding; and rebounding with a shock that meets at the centre.
  for (const BonnorEbertSphere sphere : {BonnorEbertSphere{3, 1.1}, {7, 1}, {7, 0.9}, {7, 0.1}}) {
    const SphericalCollapse collapse(sphere);
    EXPECT_FALSE(collapse.collapses());
    EXPECT_FALSE(collapse.formation_time());
    EXPECT_FALSE(collapse.time_of_contrast(1e9));
    EXPECT_EQ(collapse.central_mass(collapse.end_time()), 0);
    EXPECT_REJECTS(collapse.central_mass(2 * collapse.end_time()), "does not collapse");
  }
}

TEST(SphericalCollapse, ASlightPushLeavesAStableSphereNearEquilibrium) {
  const SphericalCollapse collapse({.xi_max = 5, .overdensity = 1 + 1e-8, .sink_radius = 2});
  EXPECT_LT(collapse.peak_contrast(), 1 + 1e-6);
}

TEST(SphericalCollapse, RejectsBadArguments) {
  EXPECT_REJECTS(SphericalCollapse({.xi_max = not_a_number}), "xi_max");
  EXPECT_REJECTS(SphericalCollapse({.overdensity = 0}), "overdensity");
  EXPECT_REJECTS(SphericalCollapse({.sink_radius = 8}), "sink_radius");
  const SphericalCollapse collapse({.overdensity = 1});
  EXPECT_REJECTS(collapse.mass_within_sink(-1), "tau");
  EXPECT_REJECTS(collapse.time_of_contrast(not_a_number), "contrast");
}

}  // namespace
}  // namespace infall::reference
