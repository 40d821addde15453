// The seven-point stencil on a patch. Neighbours of the same level are read where they lie, so a
// smoothing sweep on one rank copies no ghost cells at all.
#pragma once

#include "solver/gravity/hierarchy.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {

/// A pack of cells and their neighbours across each face.
struct Stencil {
  simd::Pack centre;
  std::array<simd::Pack, 6> beside;

  /// The Laplacian times the cell size squared.
  INFALL_INLINE simd::Pack laplacian() const {
    return ((beside[0] + beside[1]) + (beside[2] + beside[3])) + (beside[4] + beside[5]) -
           6 * centre;
  }
};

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
INFALL_INLINE Layer ghost_layer(const Patch& patch, int copy, double* scratch) {
  const Patch::Link& link = patch.links[Face];
  const Layer& beyond = link.layer[copy];
  if (link.beyond == Patch::Beyond::same) return beyond;
  const Layer first = Layer::of(patch.potential[copy], N, Face);
  if (link.beyond == Patch::Beyond::coarser) {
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
INFALL_INLINE void for_each_stencil(const Patch& patch, int copy, const Visit& visit) {
  using simd::load;
  constexpr int w = simd::width;
  alignas(64) double scratch[6][N * N];
  const Layer ghost[6] = {
      ghost_layer<N, 0>(patch, copy, scratch[0]), ghost_layer<N, 1>(patch, copy, scratch[1]),
      ghost_layer<N, 2>(patch, copy, scratch[2]), ghost_layer<N, 3>(patch, copy, scratch[3]),
      ghost_layer<N, 4>(patch, copy, scratch[4]), ghost_layer<N, 5>(patch, copy, scratch[5])};
  const double* cells = patch.potential[copy];
  for (int k = 0; k < N; ++k) {
    const double* plane = cells + N * N * k;
    const Layer below = k == 0 ? ghost[4] : Layer{plane - N * N, 1, N};
    const Layer above = k == N - 1 ? ghost[5] : Layer{plane + N * N, 1, N};
#pragma GCC unroll 8
    for (int j = 0; j < N; ++j) {
      const double* row = plane + N * j;
      const double* front = j == 0 ? ghost[2].data + k * ghost[2].step_v : row - N;
      const double* back = j == N - 1 ? ghost[3].data + k * ghost[3].step_v : row + N;
#pragma GCC unroll 8
      for (int i = 0; i < N; i += w) {
        const simd::Pack centre = load(row + i);
        const simd::Pack before = i == 0 ? simd::Pack(ghost[0](j, k)) : load(row + i - w);
        const simd::Pack after = i + w == N ? simd::Pack(ghost[1](j, k)) : load(row + i + w);
        visit(i + N * (j + N * k),
              Stencil{centre,
                      {simd::left_of(before, centre), simd::right_of(centre, after),
                       load(front + i), load(back + i), load(below.data + j * below.step_v + i),
                       load(above.data + j * above.step_v + i)}});
      }
    }
  }
}

}  // namespace infall::solver
