// A uniform magnetic field along z, through a spherical cloud and its surroundings.
#pragma once

#include "common/parameters.hpp"
#include "verify/checks/check.hpp"

namespace infall::problems {

struct UniformField {
  /// Declares and reads `problem.field_strength`, for a cloud of this mass and radius.
  static UniformField read(Parameters& parameters, double mass, double radius);
  /// The field that gives the cloud this mass-to-flux ratio.
  static UniformField with_mass_to_flux(double ratio, double mass, double radius);

  double strength = 0;  ///< in gauss
  /// M / (π R² B) over its critical value, 0.53 / (3π) √(5 / G) (Mouschovias & Spitzer 1976).
  /// Infinite without a field.
  double mass_to_flux = 0;

  bool exists() const { return strength > 0; }
  /// Adds nothing without a field.
  void add_note(std::vector<verify::Note>& notes) const;

  /// Gives a solver::Setup the field, inside the box and beyond it. Without one, MHD stays off.
  void thread(auto& setup) const {
    if (!exists()) return;
    setup.ambient_field = {0, 0, strength};
    setup.magnetic_field = [field = setup.ambient_field](const Vec3&, double) { return field; };
  }
};

/// For `sinks.most_alfven_speed`: five times the speed that sets the step until a sink drains the
/// cells around it. That is the fastest wave in the surroundings, and free fall into a finest cell.
double usual_alfven_limit(double strength, double outer_density, double outer_sound_speed,
                          double mass, double cell_size);

}  // namespace infall::problems
