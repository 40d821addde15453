// Pieces of initial states.
#pragma once

#include <string>

#include "common/keys.hpp"
#include "solver/core/setup.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems {

/// For a case that has no meaning without the mesh. `why` follows the case's name.
inline void refuse_sph(const Parameters& parameters, const char* why) {
  if (!uses_sph(parameters)) return;
  throw InputError(std::string("run.method = \"sph\" cannot run the case ")
                       .append(parameters.stored_text(keys::case_name))
                       .append(why));
}

/// Its level boundaries have faces, edges and a corner, and they meet the sides of the box.
inline bool in_upper_octant(const solver::Box& block) {
  return block.upper.x > 0 && block.upper.y > 0 && block.upper.z > 0;
}

/// Isothermal gas in rigid rotation about z, with an m = 2 wave of this amplitude in its density.
inline solver::GasState rotating_gas(const Vec3& r, double density, double sound_speed,
                                     double angular_velocity, double perturbation) {
  density *= 1 + perturbation * std::cos(2 * std::atan2(r.y, r.x));
  return {density, cross({0, 0, angular_velocity}, r), sound_speed * sound_speed * density};
}

inline auto uniform_sphere(const Vec3& middle, double radius, const solver::GasState& inside,
                           const solver::GasState& outside) {
  return [=](const Vec3& centre, double size) {
    return solver::cell_mean_of_sphere(
        [&](const Vec3& x) { return norm(x) < radius ? inside : outside; }, centre - middle, size,
        radius);
  };
}

}  // namespace infall::problems
