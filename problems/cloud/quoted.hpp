// A cloud's motion and field, given in cgs or by the ratios that papers quote. A ratio sets the
// default of the quantity, which overrides it.
#pragma once

#include <string>

#include "problems/shared/uniform_field.hpp"

namespace infall::problems::cloud {

/// Declares and reads `key`, whose default is what `ratio_key` implies.
double read_implied(Parameters& parameters, const std::string& key, Dimension dimension,
                    double implied, Range range, const std::string& ratio_key,
                    std::string_view help);

/// 5 σ² R / (3 G M), for the three-dimensional dispersion σ.
double virial_parameter(double mass, double radius, double dispersion);

/// From `problem.velocity_dispersion`, or else `problem.mach`, or else `problem.virial_parameter`.
double read_velocity_dispersion(Parameters& parameters, double mass, double radius,
                                double sound_speed, double usual_mach);

/// Declares and reads `problem.solenoidal_weight`.
double read_solenoidal_weight(Parameters& parameters);

/// From `problem.field_strength`, or else `problem.mass_to_flux`. The flux passes through a circle
/// of this radius.
UniformField read_field(Parameters& parameters, double mass, double radius);

}  // namespace infall::problems::cloud
