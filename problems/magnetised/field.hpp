// What the magnetised cases share.
#pragma once

#include "common/constants.hpp"
#include "problems/shared/field_errors.hpp"
#include "problems/shared/mode.hpp"
#include "suite/problem.hpp"

namespace infall::problems::magnetised {

/// The field in gauss that gives this Alfvén speed.
inline double field_of(double alfven_speed, double density) {
  return alfven_speed * std::sqrt(4 * constants::pi * density);
}

/// γ ρ_ion in gas of this density, from the solver's `field.*` keys.
double collision_rate(const Parameters& resolved, double density);

/// Two unit vectors that make a right-handed set with `direction`, which must not lie along z.
struct Frame {
  explicit Frame(const Vec3& direction)
      : along(direction / norm(direction)),
        first(Vec3{-along.y, along.x, 0} / std::hypot(along.x, along.y)),
        second(cross(along, first)) {}

  Vec3 along, first, second;
};

/// Gates the largest divergence error of the whole run.
void add_divergence_check(const verify::RunFolder& run, double limit, const std::string& reason,
                          cli::Verdict& verdict);
/// The same for a flow that varies along one axis only.
void add_planar_divergence_check(const verify::RunFolder& run, cli::Verdict& verdict);
/// The same for a wave whose field has this relative amplitude.
void add_wave_divergence_check(const verify::RunFolder& run, const Mode& mode, double amplitude,
                               cli::Verdict& verdict);
/// (k Δx)² / 6 on the base grid: the relative error of a centred difference along the wave.
double truncation_error(const verify::RunFolder& run, const Mode& mode);

}  // namespace infall::problems::magnetised
