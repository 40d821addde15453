// The self-similar collapse of a singular isothermal sphere (Shu 1977, ApJ 214, 488).
//
// At t = 0 the gas is at rest with density A c_s² / (4πG r²). Later, with x = r / (c_s t),
//   density = alpha(x) / (4πG t²),   velocity = c_s v(x),   mass within r = c_s³ t m(x) / G,
// and the central point mass grows at the constant rate m0 c_s³ / G, where m0 = m(0).
#pragma once

#include <span>

#include "reference/trajectory.hpp"

namespace infall::reference {

struct ShuPoint {
  double alpha;
  double v;  ///< Negative inward.
  double m;  ///< Includes the point mass.
};

/// Solves once on construction; every query after that is an interpolation.
class ShuSolution {
 public:
  static constexpr double min_A = 2;  ///< Hydrostatic: collapses behind an expansion wave.
  static constexpr double max_A = 1000;

  explicit ShuSolution(double A);

  double A() const { return A_; }
  double m0() const { return m0_; }
  /// Absolute error of m0.
  double error() const { return error_; }
  /// Largest error of the profiles: relative for alpha and m, and relative to 1 + |v| for v.
  double profile_error() const { return profile_error_; }

  /// The profiles at any x > 0.
  ShuPoint at(double x) const;
  double alpha(double x) const { return at(x).alpha; }
  double v(double x) const { return at(x).v; }
  double m(double x) const { return at(x).m; }

  /// A cloud cut off at radius R follows this solution inside the sound wave that leaves its edge
  /// at t = 0. Gives that wave's r / R at `time` = c_s t / R; zero once it has reached the centre.
  double edge_signal_radius(double time) const;
  /// The c_s t / R at which that wave reaches the centre.
  double edge_signal_arrival() const;

 private:
  ShuSolution(double A, double tolerance);
  double edge_signal_time(double log_x) const;

  double A_;
  Trajectory<3> path_;
  double m0_;
  double error_ = 0, profile_error_ = 0;
};

struct ShuTableRow {
  double A, m0;
};

/// Shu's Table 1, led by his value for the expansion wave. It has three digits and lies up to
/// 0.3% below converged values.
std::span<const ShuTableRow> shu_table();

}  // namespace infall::reference
