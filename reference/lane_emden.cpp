// With density = exp(−psi), equilibrium is dpsi/dxi = m / xi² and dm/dxi = xi² exp(−psi).
#include "reference/lane_emden.hpp"

#include <algorithm>
#include <cmath>

#include "reference/arguments.hpp"
#include "reference/bisect.hpp"
#include "reference/cvode.hpp"

namespace infall::reference {
namespace {

using State = Trajectory<2>::State;  // psi, m against ln xi

constexpr double fine_tolerance = 1e-13;
constexpr double coarse_tolerance = 1e-11;

/// The equations are singular at the centre. Inside this radius the series is exact to round-off.
constexpr double series_limit = 5e-3;

State series(double xi) {
  const double s = xi * xi;
  return {s * (1.0 / 6 - s / 120 + s * s / 1890), xi * s * (1.0 / 3 - s / 30 + s * s / 315)};
}

State slope(double log_xi, const State& state) {
  const auto [psi, m] = state;
  return {m * std::exp(-log_xi), std::exp(3 * log_xi - psi)};
}

}  // namespace

LaneEmden::LaneEmden(double tolerance)
    : path_(integrate_on_cvode(slope, std::log(series_limit), std::log(max_xi),
                               series(series_limit), tolerance)) {
  // At a given outer pressure the sphere's mass goes as m √density. This is its first maximum; the
  // minimum that follows lies beyond xi = 20.
  critical_radius_ =
      bisect([this](double xi) { return mass(xi) - xi * xi * std::sqrt(2 * density(xi)); }, 1, 10);
}

LaneEmden::LaneEmden() : LaneEmden(fine_tolerance) {
  const LaneEmden coarse(coarse_tolerance);
  error_ = std::abs(coarse.critical_radius_ / critical_radius_ - 1);
  constexpr int samples = 1000;
  for (int i = 0; i < samples; ++i) {
    const double xi = series_limit * std::pow(max_xi / series_limit, (i + 0.5) / samples);
    error_ = std::max({error_, std::abs(coarse.density(xi) / density(xi) - 1),
                       std::abs(coarse.mass(xi) / mass(xi) - 1)});
  }
}

State LaneEmden::state(double xi) const {
  require_within("xi", xi, 0, max_xi);
  return xi <= series_limit ? series(xi) : path_(std::log(xi));
}

double LaneEmden::density(double xi) const { return std::exp(-state(xi)[0]); }

double LaneEmden::mass(double xi) const { return state(xi)[1]; }

}  // namespace infall::reference
