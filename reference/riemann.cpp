// The unknown is ln P between the waves: strong isothermal rarefactions take P itself below the
// smallest double. `direction` is −1 for the left wave and +1 for the right one.
#include "reference/riemann.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "reference/arguments.hpp"
#include "reference/bisect.hpp"

namespace infall::reference {
namespace {

/// Wide enough for any choice of units, and narrow enough that no product overflows.
constexpr double largest_value = 1e50;

void require_gas(const std::string& side, const GasState& gas) {
  require_within(side + " density", gas.density, 1 / largest_value, largest_value);
  require_within(side + " velocity", gas.velocity, -largest_value, largest_value);
  require_within(side + " pressure", gas.pressure, 1 / largest_value, largest_value);
}

double sound_speed_of(const GasState& gas, double gamma) {
  return std::sqrt(gamma * gas.pressure / gas.density);
}

/// The mass that crosses a shock into `gas`, per area and time.
double shock_mass_flux(const GasState& gas, double gamma, double pressure_behind) {
  return std::sqrt(gas.density * ((gamma + 1) * pressure_behind + (gamma - 1) * gas.pressure) / 2);
}

/// The velocity that `gas` gains, along the wave's direction, as ln P goes to `log_pressure`.
double velocity_gain(const GasState& gas, double gamma, double log_pressure) {
  const double log_ratio = log_pressure - std::log(gas.pressure);
  if (log_ratio > 0) {
    return gas.pressure * std::expm1(log_ratio) /
           shock_mass_flux(gas, gamma, std::exp(log_pressure));
  }
  const double c = sound_speed_of(gas, gamma);
  if (gamma == 1) return c * log_ratio;
  return 2 * c / (gamma - 1) * std::expm1((gamma - 1) / (2 * gamma) * log_ratio);
}

}  // namespace

RiemannSolution::RiemannSolution(const GasState& left, const GasState& right, double gamma)
    : gamma_(gamma) {
  require_gas("left", left);
  require_gas("right", right);
  require_within("gamma", gamma, 1, 10);
  const auto mismatch = [&](double log_pressure) {
    return velocity_gain(left, gamma, log_pressure) + velocity_gain(right, gamma, log_pressure) +
           (right.velocity - left.velocity);
  };

  double log_pressure = -std::numeric_limits<double>::infinity();
  const bool vacuum = mismatch(log_pressure) >= 0;
  if (!vacuum) {
    double low = -1;
    while (mismatch(low) > 0) low *= 2;
    log_pressure = bisect(mismatch, low, 4 * std::log(largest_value));
  }
  left_ = wave_into(left, -1, log_pressure);
  right_ = wave_into(right, +1, log_pressure);
  if (vacuum || left_.behind.pressure == 0) return;

  // Round-off in the logarithms, plus that of the mismatch's terms over its slope.
  const double logarithms = 1 + std::abs(log_pressure) + std::abs(std::log(left.pressure)) +
                            std::abs(std::log(right.pressure));
  const double terms = std::abs(left_.behind.velocity - left.velocity) +
                       std::abs(right_.behind.velocity - right.velocity);
  const double slope =
      (sound_speed_of(left_.behind, gamma) + sound_speed_of(right_.behind, gamma)) / gamma;
  error_ = 4 * std::numeric_limits<double>::epsilon() * (logarithms + terms / slope);
}

RiemannSolution::Wave RiemannSolution::wave_into(const GasState& ahead, double direction,
                                                 double log_pressure) const {
  const double log_ratio = log_pressure - std::log(ahead.pressure);
  const double pressure = std::exp(log_pressure);
  const double velocity = ahead.velocity + direction * velocity_gain(ahead, gamma_, log_pressure);
  if (log_ratio > 0) {
    const double compression = ((gamma_ + 1) * pressure + (gamma_ - 1) * ahead.pressure) /
                               ((gamma_ - 1) * pressure + (gamma_ + 1) * ahead.pressure);
    const double speed =
        ahead.velocity + direction * shock_mass_flux(ahead, gamma_, pressure) / ahead.density;
    return {ahead, {compression * ahead.density, velocity, pressure}, speed, speed};
  }
  const double c = sound_speed_of(ahead, gamma_);
  const double c_behind = c * std::exp((gamma_ - 1) / (2 * gamma_) * log_ratio);
  return {ahead,
          {ahead.density * std::exp(log_ratio / gamma_), velocity, pressure},
          ahead.velocity + direction * c,
          velocity + direction * c_behind};
}

GasState RiemannSolution::sample(const Wave& wave, double direction, double speed) const {
  const GasState& ahead = wave.ahead;
  const double depth = direction * (wave.head - speed);
  if (depth <= 0) return ahead;
  if (direction * (wave.tail - speed) >= 0) return wave.behind;
  // In the fan a sound wave stands still at x / t, and the other Riemann invariant is constant.
  const double loss = 2 * depth / (gamma_ + 1);
  const double mach = loss / sound_speed_of(ahead, gamma_);
  const double k = (gamma_ - 1) / 2;
  const double log_density = k == 0 ? -mach : std::log1p(-std::min(k * mach, 1.0)) / k;
  return {ahead.density * std::exp(log_density), ahead.velocity - direction * loss,
          ahead.pressure * std::exp(gamma_ * log_density)};
}

GasState RiemannSolution::at(double speed) const {
  require_finite("x / t", speed);
  if (speed <= left_.behind.velocity) return sample(left_, -1, speed);
  if (speed < right_.behind.velocity && right_.behind.pressure == 0) return {0, speed, 0};
  return sample(right_, +1, speed);
}

RiemannSolution isothermal_riemann(double left_density, double left_velocity, double right_density,
                                   double right_velocity, double sound_speed) {
  require_positive("sound_speed", sound_speed);
  const double c2 = sound_speed * sound_speed;
  return {{left_density, left_velocity, c2 * left_density},
          {right_density, right_velocity, c2 * right_density},
          1};
}

}  // namespace infall::reference
