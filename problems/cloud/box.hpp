// The case `driven-box`: periodic turbulence that a random force keeps at one Mach number.
#pragma once

#include "problems/cloud/problem.hpp"
#include "problems/shared/uniform_field.hpp"
#include "solver/core/setup.hpp"

namespace infall::problems::cloud {

struct DrivenBox {
  /// Declares and reads `problem.*` but for the radius, and defines the units "tff" and "tturb".
  DrivenBox(Parameters& parameters, double box_side);

  double side, mass, sound_speed;
  UniformField field;
  solver::Driving driving;
  double free_fall_time, gravity_time;

  double density() const { return mass / (side * side * side); }
  double mach() const { return driving.speed / sound_speed; }
  /// The driving's wavelength over the rms speed.
  double turnover_time() const { return side / (driving.wave_number * driving.speed); }
  /// So early that one step reaches it, and the velocity is still the force times the time.
  double first_kick_time() const { return 1e-3 * turnover_time() * std::min(mach(), 1.0); }
  /// From then on the turbulence is taken to be steady.
  double settling_time() const { return 2 * turnover_time(); }

  Scales scales() const;
  void check(const verify::RunFolder& run, cli::Verdict& verdict) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::cloud
