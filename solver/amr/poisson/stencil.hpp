// The seven-point stencil on a patch. Neighbours of the same level are read where they lie, so a
// smoothing sweep on one rank copies no ghost cells at all.
#pragma once

#include "common/constants.hpp"
#include "solver/amr/poisson/hierarchy.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {

inline constexpr int smoothing_sweeps = 4;

/// The weights of the Jacobi sweeps are the reciprocal Chebyshev nodes of [2, 12], the eigenvalues
/// of the modes that the next coarser level cannot see. Four sweeps damp those sixteenfold.
INFALL_INLINE double smoothing_weight(int sweep) {
  return 1 / (7 + 5 * std::cos(constants::pi * (sweep + 0.5) / smoothing_sweeps));
}

/// Ghost values towards a coarser leaf. The four fine gradients through a coarse face average to
/// the one that the coarse cell sees, which takes the mean of the eight fine cells as its
/// neighbour; they differ from each other as the gradients one cell further in do. So Gauss's law
/// holds exactly across levels, the force stays second order, and one coarse cell suffices.
template <int N>
INFALL_INLINE void ghosts_towards_coarser(const Layer& first, const Layer& second,
                                          const Layer& coarse, double* ghosts) {
  for (int v = 0; v < N; v += 2) {
    for (int u = 0; u < N; u += 2) {
      const double a[4] = {first(u, v), first(u + 1, v), first(u, v + 1), first(u + 1, v + 1)};
      const double b[4] = {second(u, v), second(u + 1, v), second(u, v + 1), second(u + 1, v + 1)};
      const double sum_a = (a[0] + a[1]) + (a[2] + a[3]), sum_b = (b[0] + b[1]) + (b[2] + b[3]);
      const double shared = 0.5 * coarse(u / 2, v / 2) + (3 * sum_b - 5 * sum_a) / 16;
      for (int c = 0; c < 4; ++c) ghosts[u + c % 2 + N * (v + c / 2)] = shared + (2 * a[c] - b[c]);
    }
  }
}

template <int N, int Face>
INFALL_INLINE Layer ghost_layer(const NodePatch& patch, int copy, double* scratch) {
  const NodePatch::Link& link = patch.links[Face];
  const Layer& beyond = link.layer[copy];
  if (link.beyond == NodePatch::Beyond::same) return beyond;
  const Layer first = Layer::of(patch.potential[copy], N, Face);
  if (link.beyond == NodePatch::Beyond::coarser) {
    ghosts_towards_coarser<N>(first, Layer::of(patch.potential[copy], N, Face, 1), beyond, scratch);
  } else {
    for (int v = 0; v < N; ++v) {
      for (int u = 0; u < N; ++u) scratch[u + N * v] = -first(u, v);
    }
    if (beyond.data != nullptr) {
      for (int i = 0; i < N * N; ++i) scratch[i] += 2 * beyond.data[i];
    }
  }
  return {scratch, 1, N};
}

/// Calls visit(index of the first cell, stencil) for each pack of one copy of the potential.
template <int N, class Visit>
INFALL_INLINE void for_each_stencil(const NodePatch& patch, int copy, const Visit& visit) {
  alignas(64) double scratch[6][N * N];
  const Layer ghost[6] = {
      ghost_layer<N, 0>(patch, copy, scratch[0]), ghost_layer<N, 1>(patch, copy, scratch[1]),
      ghost_layer<N, 2>(patch, copy, scratch[2]), ghost_layer<N, 3>(patch, copy, scratch[3]),
      ghost_layer<N, 4>(patch, copy, scratch[4]), ghost_layer<N, 5>(patch, copy, scratch[5])};
  for_each_stencil<N>(patch.potential[copy], ghost, visit);
}

}  // namespace infall::solver
