#pragma once

#include "solver/amr/mesh/mesh.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {

/// Changes the velocity of each cell of a block by change(axis, cell), and leaves its heat as it
/// is. Returns the sum of the changes of momentum density.
template <class Change>
INFALL_INLINE Vec3 kick_block(Block block, bool total_energy, const Change& change_of) {
  std::array<simd::Pack, 3> gain{0, 0, 0};
  for (int i = 0; i < block.cell_count(); i += simd::width) {
    const simd::Pack density = simd::load(block[field::density] + i);
    simd::Pack work = 0;
    for (int a = 0; a < 3; ++a) {
      const simd::Pack change = change_of(a, i);
      const simd::Pack momentum = simd::load(block[field::momentum + a] + i);
      simd::store(block[field::momentum + a] + i, momentum + density * change);
      gain[a] += density * change;
      work += change * (momentum + 0.5 * density * change);
    }
    if (total_energy)
      simd::store(block[field::thermal] + i, simd::load(block[field::thermal] + i) + work);
  }
  return {reduce(gain[0]), reduce(gain[1]), reduce(gain[2])};
}

/// Accelerates each block of these levels for time(its position), and adds the momentum that it
/// gains to the three sums of `impulse`.
template <class Time>
void kick_gas(Mesh& mesh, const Levels& levels, const Time& time, parallel::GlobalSums& impulse) {
  mesh.for_each_block(levels, [&](Block block, int b) {
    const double dt = time(b), dx = mesh.domain().cell_size(block.key.depth);
    if (dt == 0) return;
    const Vec3 gain = kick_block(block, mesh.stores_total_energy(), [=](int a, int cell) {
      return dt * simd::load(block[field::acceleration + a] + cell);
    });
    for (int a = 0; a < 3; ++a) impulse.add(a, gain[a] * dx * dx * dx);
  });
}

}  // namespace infall::solver
