#include "problems/cluster/cloud.hpp"

#include "common/constants.hpp"
#include "problems/shared/sound_speed.hpp"
#include "reference/free_fall.hpp"

namespace infall::problems::cluster {

using constants::G;

Cloud::Cloud(Parameters& p)
    : mass(p.number("problem.mass", Dimension::mass, 100 * constants::solar_mass, Range::positive(),
                    "The cloud's mass")),
      radius(p.number("problem.radius", Dimension::length, 5e17, Range::positive(),
                      "The cloud's radius")),
      sound_speed(read_sound_speed(p)),
      velocity_dispersion(p.number("problem.velocity_dispersion", Dimension::velocity, 8.9e4,
                                   Range::non_negative(),
                                   "The three-dimensional rms velocity within the cloud")),
      eddies(Eddies::read(p, velocity_dispersion > 0)),
      compare_with_all_checks(p.flag("problem.compare_with_all_checks", false,
                                     "Whether to repeat the run with every creation check on, and "
                                     "expect far fewer sinks there")),
      field(UniformField::read(p, mass, radius)),
      free_fall_time(reference::free_fall_time(density())) {
  p.define_unit("tff", Dimension::time, free_fall_time);
}

double Cloud::density() const { return mass / (4 * constants::pi / 3 * radius * radius * radius); }

double Cloud::virial_ratio() const {
  return 0.5 * velocity_dispersion * velocity_dispersion / (0.6 * G * mass / radius);
}

double Cloud::instability() const {
  return std::pow(G * mass / (radius * sound_speed * sound_speed), 1.5);
}

}  // namespace infall::problems::cluster
