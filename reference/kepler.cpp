#include "reference/kepler.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "common/constants.hpp"
#include "common/error.hpp"
#include "reference/arguments.hpp"
#include "reference/bisect.hpp"

namespace infall::reference {
namespace {

using constants::pi;

double gravitational_parameter(double mass1, double mass2) {
  require_positive("mass1", mass1);
  require_positive("mass2", mass2);
  return constants::G * (mass1 + mass2);
}

OrbitalElements elements_of(double GM, const RelativeState& state) {
  const auto& [r, v] = state;
  require_finite("position", r);
  require_finite("velocity", v);
  const double separation = norm(r);
  require_positive("separation", separation);
  const double a = 1 / (2 / separation - dot(v, v) / GM);
  if (!(a > 0 && std::isfinite(a))) {
    throw InputError(fmt::format("velocity is {} cm/s, but must be below the escape speed, {} cm/s",
                                 norm(v), std::sqrt(2 * GM / separation)));
  }
  const Vec3 h = cross(r, v);
  const Vec3 runge_lenz = cross(v, h) / GM - r / separation;
  const double e = norm(runge_lenz);
  require_within("eccentricity", e, 0, KeplerOrbit::max_eccentricity);
  const double period = 2 * pi * a * std::sqrt(a / GM);
  require_positive("the period that the masses and separation give", period);
  const bool circular = e < 1e-12;  // The Runge-Lenz vector is then mostly round-off.
  return {.semi_major_axis = a,
          .eccentricity = e,
          .period = period,
          .periapsis = dot(h, h) / (GM * (1 + e)),
          .periapsis_direction = circular ? r / separation : runge_lenz / e,
          .normal = h / norm(h)};
}

}  // namespace

RelativeState launch_at_circular_speed(double mass1, double mass2, double separation,
                                       double angle) {
  require_positive("separation", separation);
  require_finite("angle", angle);
  const double speed = std::sqrt(gravitational_parameter(mass1, mass2) / separation);
  return {{separation, 0, 0}, {speed * std::sin(angle), speed * std::cos(angle), 0}};
}

KeplerOrbit::KeplerOrbit(double mass1, double mass2, const RelativeState& initial)
    : initial_(initial), elements_(elements_of(gravitational_parameter(mass1, mass2), initial)) {}

// Gauss's f and g functions of the change in eccentric anomaly E. They need no orientation angles,
// so circular and planar orbits are not special.
RelativeState KeplerOrbit::at(double time) const {
  require_finite("time", time);
  const auto& [position, velocity] = initial_;
  const double a = elements_.semi_major_axis;
  const double n = 2 * pi / elements_.period;
  const double r0 = norm(position) / a;
  const double e_cos = 1 - r0;  // e cos E and e sin E at t = 0
  const double e_sin = dot(position, velocity) / (n * a * a);
  const auto versine = [](double angle) { return 2 * std::pow(std::sin(angle / 2), 2); };

  const double mean_anomaly = n * std::remainder(time, elements_.period);
  const double change = bisect(
      [&](double dE) { return dE - e_cos * std::sin(dE) + e_sin * versine(dE) - mean_anomaly; },
      mean_anomaly - 2, mean_anomaly + 2);

  const double sine = std::sin(change), vers = versine(change);
  const double r = r0 + e_cos * vers + e_sin * sine;
  return {(1 - vers / r0) * position + (r0 * sine + e_sin * vers) / n * velocity,
          -n * sine / (r * r0) * position + (1 - vers / r) * velocity};
}

double KeplerOrbit::error(double time) const {
  require_finite("time", time);
  // Kinetic and potential energy, each of order GM / r, cancel to GM / 2a. The period inherits the
  // loss, which becomes an error of phase, and that costs most at periapsis.
  const double cancellation = 2 * elements_.semi_major_axis / norm(initial_.position);
  const double phase = 2 * pi * (1 + std::abs(time) / elements_.period);
  const double e = elements_.eccentricity;
  const double top_speed = std::sqrt((1 + e) / (1 - e));
  return 4 * std::numeric_limits<double>::epsilon() * cancellation * phase * top_speed;
}

}  // namespace infall::reference
