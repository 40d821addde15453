// A uniform isothermal cloud at rest in hot surroundings, with a uniform field along z.
#pragma once

#include "problems/magnetised/field.hpp"
#include "problems/shared/uniform_field.hpp"
#include "solver/core/setup.hpp"

namespace infall::problems::magnetised {

struct Core {
  /// Also defines the unit "tff".
  explicit Core(Parameters& parameters);

  double mass, radius, sound_speed, contrast;
  UniformField field;
  double free_fall_time;

  double density() const { return mass / (4 * constants::pi / 3 * radius * radius * radius); }
  /// By then a cloud that can collapse has a sink. At most two free-fall times.
  double time_to_decide() const;
  /// A subcritical cloud settles into a sheet, and one that the mesh does not resolve leaks flux.
  /// With this many levels of refinement it stays below the density threshold, or else subcritical.
  int levels_needed(double base_cell_size) const;

  solver::Setup set_up(Parameters& parameters) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

}  // namespace infall::problems::magnetised
