#include "problems/cloud/box.hpp"

#include "common/constants.hpp"
#include "problems/cloud/quoted.hpp"
#include "problems/shared/sound_speed.hpp"
#include "reference/free_fall.hpp"

namespace infall::problems::cloud {
namespace {

double read_mass(Parameters& p, double side) {
  const double density = p.number("problem.density", Dimension::density, 0, Range::non_negative(),
                                  "If above 0, the mean density, which sets the default mass");
  return read_implied(p, "problem.mass", Dimension::mass,
                      density > 0 ? density * side * side * side : 100 * constants::solar_mass,
                      Range::positive(), "problem.density", "The mass in the box");
}

}  // namespace

DrivenBox::DrivenBox(Parameters& p, double box_side)
    : side(box_side),
      mass(read_mass(p, side)),
      sound_speed(read_sound_speed(p)),
      field(read_field(p, mass, side / std::sqrt(constants::pi))),
      free_fall_time(reference::free_fall_time(density())) {
  driving.speed = read_velocity_dispersion(p, mass, side / 2, sound_speed, 5);
  if (driving.speed == 0)
    throw InputError("a driven box needs problem.mach and problem.velocity_dispersion above 0");
  driving.solenoidal_weight = read_solenoidal_weight(p);
  driving.seed = p.integer("problem.seed", 1, Range::non_negative(), "Chooses the random force");
  driving.wave_number =
      p.number("problem.wave_number", Dimension::none, 2, Range::between(1, 8),
               "The force has the modes within 1 of this many waves across the box");
  p.define_unit("tff", Dimension::time, free_fall_time);
  p.define_unit("tturb", Dimension::time, turnover_time());
  driving.correlation_time =
      p.number("problem.correlation_time", Dimension::time, turnover_time(),
               Range::at_least(0.01 * turnover_time()).worded("a time of at least 0.01 tturb"),
               "The force's memory. By default it is the turnover time, which is the unit tturb: "
               "the force's wavelength over the rms speed");
  gravity_time = p.number("problem.gravity_time", Dimension::time, 0, Range::non_negative(),
                          "If above 0, self-gravity, refinement and sinks are switched on then");
}

Scales DrivenBox::scales() const {
  return {mass, side / 2, sound_speed, driving.speed, free_fall_time, gravity_time};
}

}  // namespace infall::problems::cloud
