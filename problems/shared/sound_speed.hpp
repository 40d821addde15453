#pragma once

#include <cmath>

#include "common/parameters.hpp"

namespace infall::problems {

/// Declares and reads `problem.temperature` and `problem.sound_speed`, which follows from it.
inline double read_sound_speed(Parameters& p) {
  constexpr double paper_speed = 1.9e4, paper_temperature = 10;
  const double temperature =
      p.number("problem.temperature", Dimension::temperature, paper_temperature, Range::positive(),
               "Sets the default sound speed, which is 0.19 km/s at 10 K");
  const double speed = p.number("problem.sound_speed", Dimension::velocity,
                                paper_speed * std::sqrt(temperature / paper_temperature),
                                Range::positive(), "The cloud's isothermal sound speed");
  if (!p.origin("problem.sound_speed").is_usual)
    p.without_effect("problem.temperature", "problem.sound_speed overrides it");
  return speed;
}

}  // namespace infall::problems
