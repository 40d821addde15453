// Cubic spline softening (Federrath et al. 2010, §2.4.5 and appendix A). From the softening radius
// outward both functions are exactly Newton's.
#pragma once

#include <cmath>

#include "solver/parallel/simd.hpp"

namespace infall::solver {

/// 1/r³
template <int Refinements = 2, class Real>
INFALL_INLINE Real newtonian_pull(Real distance_squared) {
  const Real inverse = simd::inverse_sqrt<Refinements>(distance_squared);
  return inverse * inverse * inverse;
}

/// f, where a mass m gives the acceleration −G m f Δx at a displacement Δx from it.
template <class Real>
INFALL_INLINE Real softened_pull(Real distance_squared, double radius) {
  using std::sqrt;
  const double inverse = 1 / radius, scale = inverse * inverse * inverse;
  const Real q = sqrt(distance_squared) * inverse;
  const Real newton = 1 / simd::greater(q * q * q, Real(0.125));
  const Real inner = 32.0 / 3 + q * q * (32 * q - 38.4);
  const Real outer = 64.0 / 3 + q * (q * (38.4 - 32.0 / 3 * q) - 48) - (1.0 / 15) * newton;
  return scale * simd::select(q < 0.5, inner, simd::select(q < 1, outer, newton));
}

/// The potential over −G m: the integral of that pull.
inline double softened_potential(double distance, double radius) {
  const double q = distance / radius;
  if (q >= 1) return 1 / distance;
  if (q < 0.5) return (2.8 + q * q * (q * q * (9.6 - 6.4 * q) - 16.0 / 3)) / radius;
  return (3.2 - 1 / (15 * q) + q * q * (q * (16 + q * (32.0 / 15 * q - 9.6)) - 32.0 / 3)) / radius;
}

}  // namespace infall::solver
