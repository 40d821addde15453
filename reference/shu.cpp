// Shu's equations are solved for v and for q = m − 2x, the mass beyond that of the hydrostatic
// sphere. With u = x − v and m = x² alpha u they become
//   dq/dx = (q + 2v) / u,      dv/dx = q u / (x² (u² − 1)).
// Both unknowns vanish with A − 2, so a relative tolerance resolves the passage close by the
// critical point x = 1, u = 1 however small A − 2 is. That passage is stiff, hence BDF.
//
// The inward sound wave obeys dr/dt = c_s (v − 1). The third unknown, g = ln((1 + x) c_s t / R)
// along that wave, measures its lead over a wave in gas at rest:
//   dg/dx = −v / ((1 + x)(1 + u)).
#include "reference/shu.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "reference/arguments.hpp"
#include "reference/bisect.hpp"
#include "reference/cvode.hpp"

namespace infall::reference {
namespace {

using State = Trajectory<3>::State;  // q, v, g against ln x

constexpr double fine_tolerance = 1e-13;
constexpr double coarse_tolerance = 1e-11;

/// Inside this x, pressure changes the free-fall speed by less than 1e-12.
constexpr double innermost_x = 1e-14;

/// The expansion wave runs through the critical point, so it is taken as the limit A → 2, which is
/// continuous. The coarse solution stops ten times further off, so the error covers this too.
double excess_over_hydrostatic(double A, double tolerance) {
  return std::max(A - 2, tolerance == fine_tolerance ? 1e-12 : 1e-11);
}

/// The series in A / x² for the distant gas, which has barely begun to move.
State far_field(double excess, double x) {
  const double A = 2 + excess;
  const double y = 1 / (x * x);
  return {excess * x * (1 + A * y / 2), -excess / x * (1 + (1 - A / 6) * y),
          -excess * y * (0.5 - 2 / (3 * x))};
}

State slope(double log_x, const State& state) {
  const auto [q, v, g] = state;
  const double x = std::exp(log_x);
  const double u = x - v;
  const double u_minus_1 = std::expm1(log_x) - v;
  // A trial step across the critical line must be taken again, shorter.
  if (u_minus_1 <= 0) return {0, std::numeric_limits<double>::quiet_NaN(), 0};
  return {x * (q + 2 * v) / u, q * u / (x * u_minus_1 * (u + 1)), -x * v / ((1 + x) * (1 + u))};
}

Trajectory<3> solve(double A, double tolerance) {
  require_within("A", A, ShuSolution::min_A, ShuSolution::max_A);
  const double outermost_x = 1e4 * std::sqrt(A);  // The series' next term is 1e-16 here.
  return integrate_on_cvode(slope, std::log(outermost_x), std::log(innermost_x),
                            far_field(excess_over_hydrostatic(A, tolerance), outermost_x),
                            tolerance);
}

}  // namespace

ShuSolution::ShuSolution(double A, double tolerance)
    : A_(A), path_(solve(A, tolerance)), m0_(path_(path_.first())[0] + 2 * innermost_x) {}

ShuSolution::ShuSolution(double A) : ShuSolution(A, fine_tolerance) {
  const ShuSolution coarse(A, coarse_tolerance);
  constexpr int samples = 1000;
  for (int i = 0; i <= samples; ++i) {
    const double x = std::exp(std::lerp(path_.first(), path_.last(), double(i) / samples));
    const ShuPoint a = at(x), b = coarse.at(x);
    profile_error_ = std::max({profile_error_, std::abs(b.alpha / a.alpha - 1),
                               std::abs(b.v - a.v) / (1 - a.v), std::abs(b.m / a.m - 1)});
  }
  // The two values of m0 alone could agree by chance.
  error_ = profile_error_ * m0_;
}

ShuPoint ShuSolution::at(double x) const {
  require_positive("x", x);
  if (A_ == min_A && x >= 1) return {2 / x / x, 0, 2 * x};
  if (x <= innermost_x) {
    const double speed = std::sqrt(2 * m0_ / x);
    return {speed / (2 * x), -speed, m0_};
  }
  const double log_x = std::log(x);
  const auto [q, v, g] = log_x < path_.last() ? path_(log_x) : far_field(A_ - 2, x);
  const double m = q + 2 * x;
  return {m / (x - v) / x / x, v, m};
}

double ShuSolution::edge_signal_time(double log_x) const {
  return std::exp(path_(log_x)[2]) / (1 + std::exp(log_x));
}

double ShuSolution::edge_signal_arrival() const { return edge_signal_time(path_.first()); }

double ShuSolution::edge_signal_radius(double time) const {
  require_non_negative("time", time);
  if (time >= edge_signal_arrival()) return 0;
  if (time <= edge_signal_time(path_.last())) return 1 - time - (A_ - 2) * time * time / 2;
  const double log_x = bisect([&](double trial) { return time - edge_signal_time(trial); },
                              path_.first(), path_.last());
  return time * std::exp(log_x);
}

std::span<const ShuTableRow> shu_table() {
  static constexpr std::array<ShuTableRow, 11> rows{{{2.0, 0.975},
                                                     {2.2, 1.45},
                                                     {2.4, 1.88},
                                                     {2.6, 2.31},
                                                     {2.8, 2.74},
                                                     {3.0, 3.18},
                                                     {3.2, 3.63},
                                                     {3.4, 4.10},
                                                     {3.6, 4.58},
                                                     {3.8, 5.08},
                                                     {4.0, 5.58}}};
  return rows;
}

}  // namespace infall::reference
