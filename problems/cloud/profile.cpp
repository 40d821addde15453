#include "problems/cloud/profile.hpp"

#include <fmt/core.h>

#include "common/constants.hpp"
#include "reference/lane_emden.hpp"

namespace infall::problems::cloud {

void Profile::read_shape(Parameters& p) {
  constexpr const char *xi_key = "problem.xi_max", *core_key = "problem.core_radius",
                       *exponent_key = "problem.density_exponent";
  const bool is_power_law = name == "power-law";
  const double xi_max =
      p.number(xi_key, Dimension::none, 6.451, Range::between(0.1, 100),
               "bonnor-ebert: the dimensionless radius; beyond 6.451 the equilibrium is unstable");
  const double core = p.number(
      core_key, Dimension::length, radius_ / 2,
      Range::at_least(1e-4 * radius_).worded("a length of at least 0.0001 of problem.radius"),
      "plummer: a in a density of (1 + r^2 / a^2)^(-p / 2)");
  // The binding energy of a power law is infinite from 2.5 on.
  const double exponent =
      p.number(exponent_key, Dimension::none, is_power_law ? 1.5 : 5,
               Range::between(0, is_power_law ? 2.3 : 10)
                   .worded("a number from 0 to 10; for power-law, to 2.3"),
               "plummer: that p, by default 5. power-law: p in a density of r^-p, by default 1.5");
  const std::string why = fmt::format("problem.profile is \"{}\"", name);
  if (name != "bonnor-ebert") p.without_effect(xi_key, why);
  if (name != "plummer") p.without_effect(core_key, why);
  if (name != "plummer" && !is_power_law) p.without_effect(exponent_key, why);

  if (name == "uniform") {
    shape_ = [](double) { return 1.0; };
    flat_radius_ = HUGE_VAL;
  } else if (name == "bonnor-ebert") {
    static const reference::LaneEmden sphere;
    shape_ = [=](double x) { return sphere.density(xi_max * x); };
    flat_radius_ = 2 * radius_ / xi_max;
    balanced_depth = sphere.mass(xi_max) / xi_max;
  } else if (name == "plummer") {
    shape_ = [=, a = core / radius_](double x) {
      return std::pow(1 + x * x / (a * a), -exponent / 2);
    };
    flat_radius_ = core / 2;
    steepness_ = std::max(steepness_, 1.5 * exponent);
  } else {
    shape_ = [=](double x) { return std::pow(std::max(x, 1e-30), -exponent); };
  }
}

Profile::Profile(Parameters& p, double mass, double radius)
    : name(p.choice("problem.profile", "uniform",
                    {"uniform", "bonnor-ebert", "plummer", "power-law"},
                    "The shape of the density, which is scaled to the cloud's mass and radius")),
      radius_(radius) {
  read_shape(p);
  // Shells that crowd towards the centre, where the density may be singular. Each has a point at
  // which the rule is exact for a uniform density.
  constexpr int shells = 4000;
  double enclosed = 0, inertia = 0, binding = 0;
  for (int shell = 0; shell < shells; ++shell) {
    const double low = std::pow(1.0 * shell / shells, 6),
                 high = std::pow((shell + 1.0) / shells, 6);
    const double square = (low * low + low * high + high * high) / 3, x = std::sqrt(square);
    const double added = 4 * constants::pi * shape_(x) * square * (high - low);
    binding += (enclosed + added / 2) * added / x;
    inertia += 2 * square * added / 3;
    enclosed += added;
  }
  scale_ = mass / (enclosed * radius * radius * radius);
  moment_of_inertia = inertia / enclosed * mass * radius * radius;
  binding_energy = binding / (enclosed * enclosed) * constants::G * mass * mass / radius;
}

}  // namespace infall::problems::cloud
