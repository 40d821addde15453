// The solver needs only P / ρ. Snapshots also give that in kelvin, for those who read them.
#pragma once

namespace infall::solver {

/// Of molecular gas with helium, in atomic mass units. 10 K is then 0.190 km/s.
inline constexpr double mean_molecular_weight = 2.3;

inline double temperature_of(double pressure, double density) {
  constexpr double boltzmann = 1.380649e-16, atomic_mass = 1.66053906660e-24;
  return mean_molecular_weight * atomic_mass * pressure / (boltzmann * density);
}

}  // namespace infall::solver
