// Physical constants in cgs (CODATA 2018; IAU 2012 and 2015 nominal values).
#pragma once

#include <numbers>

namespace infall::constants {

inline constexpr double pi = std::numbers::pi;
inline constexpr double G = 6.67430e-8;
inline constexpr double solar_mass = 1.3271244e26 / G;
inline constexpr double au = 1.495978707e13;
inline constexpr double parsec = au * 648000 / pi;
inline constexpr double year = 365.25 * 86400;

}  // namespace infall::constants
