#include "problems/shared/uniform_field.hpp"

#include <cmath>
#include <limits>

#include "common/constants.hpp"

namespace infall::problems {
namespace {

double critical_strength(double mass, double radius) {
  using constants::pi;
  const double critical_mass_to_flux = 0.53 / (3 * pi) * std::sqrt(5 / constants::G);
  return mass / (critical_mass_to_flux * pi * radius * radius);
}

}  // namespace

UniformField UniformField::read(Parameters& p, double mass, double radius) {
  const double strength =
      p.number("problem.field_strength", Dimension::magnetic_field, 0, Range::non_negative(),
               "A uniform magnetic field along z; at 0 the run does without MHD");
  if (strength == 0) return {0, std::numeric_limits<double>::infinity()};
  return {strength, critical_strength(mass, radius) / strength};
}

UniformField UniformField::with_mass_to_flux(double ratio, double mass, double radius) {
  return {critical_strength(mass, radius) / ratio, ratio};
}

void UniformField::add_note(std::vector<verify::Note>& notes) const {
  if (!exists()) return;
  notes.push_back({.name = "mass-to-flux ratio / critical",
                   .value = mass_to_flux,
                   .text = "as Mouschovias & Spitzer (1976) define it; below 1 the field can hold "
                           "the cloud up"});
}

double usual_alfven_limit(double strength, double outer_density, double outer_sound_speed,
                          double mass, double cell_size) {
  return 5 * std::hypot(strength / std::sqrt(4 * constants::pi * outer_density), outer_sound_speed,
                        std::sqrt(constants::G * mass / cell_size));
}

}  // namespace infall::problems
