#include "problems/cloud/quoted.hpp"

#include "common/constants.hpp"

namespace infall::problems::cloud {
namespace {

void note_override(Parameters& p, const std::string& key, double value, double implied,
                   const std::string& ratio_key) {
  if (std::abs(value - implied) > 1e-9 * std::abs(implied))
    p.without_effect(ratio_key, key + " overrides it");
}

}  // namespace

double read_implied(Parameters& p, const std::string& key, Dimension dimension, double implied,
                    Range range, const std::string& ratio_key, std::string_view help) {
  const double value = p.number(key, dimension, implied, range, help);
  note_override(p, key, value, implied, ratio_key);
  return value;
}

double virial_parameter(double mass, double radius, double dispersion) {
  return 5 * dispersion * dispersion * radius / (3 * constants::G * mass);
}

double read_velocity_dispersion(Parameters& p, double mass, double radius, double sound_speed,
                                double usual_mach) {
  constexpr const char *alpha_key = "problem.virial_parameter", *mach_key = "problem.mach",
                       *key = "problem.velocity_dispersion";
  const double alpha =
      p.number(alpha_key, Dimension::none, 0, Range::between(0, 1e4),
               "If above 0, sets the default Mach number: 5 sigma^2 R / (3 G M), with the "
               "three-dimensional dispersion");
  const double implied =
      alpha > 0 ? std::sqrt(alpha / virial_parameter(mass, radius, sound_speed)) : usual_mach;
  const double mach =
      read_implied(p, mach_key, Dimension::none, implied, Range::between(0, 1000), alpha_key,
                   "Sets the default velocity dispersion, in units of the sound speed");
  const double dispersion =
      read_implied(p, key, Dimension::velocity, mach * sound_speed, Range::non_negative(), mach_key,
                   "The three-dimensional rms velocity of the turbulence");
  note_override(p, key, dispersion, mach * sound_speed, alpha_key);
  return dispersion;
}

double read_solenoidal_weight(Parameters& p) {
  return p.number("problem.solenoidal_weight", Dimension::none, 1, Range::between(0, 1),
                  "The turbulence's zeta: 1 is solenoidal, 0 compressive, and 0.5 the natural "
                  "mixture, with a third of its power compressive");
}

UniformField read_field(Parameters& p, double mass, double radius) {
  constexpr const char *ratio_key = "problem.mass_to_flux", *key = "problem.field_strength";
  const double ratio = p.number(ratio_key, Dimension::none, 0, Range::non_negative(),
                                "If above 0, sets the default field: the mass over the flux, in "
                                "units of the critical 0.126 / sqrt(G)");
  const double implied =
      ratio > 0 ? UniformField::with_mass_to_flux(ratio, mass, radius).strength : 0;
  p.suggest(key, implied);
  const UniformField field = UniformField::read(p, mass, radius);
  note_override(p, key, field.strength, implied, ratio_key);
  return field;
}

}  // namespace infall::problems::cloud
