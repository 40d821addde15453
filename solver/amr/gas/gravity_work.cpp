#include "solver/amr/gas/gravity_work.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

/// The fall of the potential, and of its rate of change, across the six faces of each cell of a
/// block, upwards along each axis.
template <int N>
struct Falls {
  static constexpr int cells = N * N * N;
  alignas(64) double value[2][6][cells];
  double potential_time;

  Falls(const Mesh& mesh, const Halo& halo, int b, double time) : potential_time(time) {
    const Block& block = mesh.blocks()[b];
    halo.for_each_stencil<N>(
        block, b, Halo::Rule::interpolating, [&](auto c, int cell, const Stencil& near) {
          if constexpr (c < 2) {
            for (int face = 0; face < 6; ++face) {
              const Pack rise = near.beside[face] - near.centre;
              simd::store(value[c][face] + cell, side_of(face) == 0 ? rise : -rise);
            }
          }
        });
    // At a wall the slope goes on as it is just inside.
    const Node& node = mesh.tree().leaf(mesh.leaf_at(b));
    for (int face = 0; face < 6; ++face) {
      for (int cell = 0; cell < cells && node.neighbours[face] == no_node; ++cell) {
        if (block.cell(cell)[axis_of(face)] != side_of(face) * (N - 1)) continue;
        for (auto& falls : value) falls[face][cell] = falls[opposite(face)][cell];
      }
    }
  }

  /// Across a face, some time after the start of the step.
  Pack across_face(int face, int cell, double time) const {
    return simd::load(value[0][face] + cell) +
           (time - potential_time) * simd::load(value[1][face] + cell);
  }
  /// The acceleration times the cell size.
  Pack across_cell(int axis, int cell, double time) const {
    return 0.5 * (across_face(2 * axis, cell, time) + across_face(2 * axis + 1, cell, time));
  }
};

/// The work of self-gravity in the half kick that ends now, if `time` is 0, or else in the one that
/// will follow the next solve after that time.
template <int N>
Pack work_of_kick(const Block& block, const Falls<N>& falls, int cell, double dt, double dx,
                  double time) {
  const Pack density = simd::load(block[field::density] + cell);
  Pack work = 0;
  for (int a = 0; a < 3; ++a) {
    const Pack own = falls.across_cell(a, cell, time) / dx;
    const Pack all = simd::load(block[field::acceleration + a] + cell) +
                     (own - falls.across_cell(a, cell, 0) / dx);
    const Pack momentum = simd::load(block[field::momentum + a] + cell);
    work += own * (momentum + (time > 0 ? 0.25 : -0.25) * dt * density * all);
  }
  return 0.5 * dt * work;
}

/// Half of what the mass through each face gains from cell to cell.
template <int N>
Pack work_of_fluxes(MassFluxes& fluxes, int b, const Falls<N>& falls, int cell, double dt,
                    double dx) {
  const int i = cell % N, j = cell / N % N, k = cell / (N * N);
  Pack work = 0;
  for (int side = 0; side < 2; ++side) {
    const double* along_x = fluxes.along(b, 0) + j + N * (k + N * (i + side));
    const Pack flux[3] = {Pack([&](auto lane) { return along_x[lane * N * N]; }),
                          simd::load(fluxes.along(b, 1) + i + N * (k + N * (j + side))),
                          simd::load(fluxes.along(b, 2) + i + N * (j + N * (k + side)))};
    for (int a = 0; a < 3; ++a) work += flux[a] * falls.across_face(2 * a + side, cell, 0.5 * dt);
  }
  return 0.5 * dt / dx * work;
}

}  // namespace

MassFluxes* GravityWork::begin(const Mesh& mesh, const GasStep& step, double potential_time) {
  const double dt = step.dt;
  potential_time_ = potential_time;
  halo_.exchange(mesh, field::potential, step.levels);
  first_kick_.resize(mesh.blocks().size() * mesh.domain().cells_in_block());
  mesh.for_each_block(step.levels, [&](const Block& block, int b) {
    const double dx = mesh.domain().cell_size(block.key.depth);
    double* out = &first_kick_[std::size_t{1} * b * block.cell_count()];
    with_block_size(block.n, [&](auto n) {
      const Falls<n> falls(mesh, halo_, b, potential_time_);
      for (int cell = 0; cell < falls.cells; cell += simd::width)
        simd::store(out + cell, work_of_kick(block, falls, cell, dt, dx, 0));
    });
  });
  return &fluxes_;
}

void GravityWork::finish(Mesh& mesh, const GasStep& step) {
  const double dt = step.dt;
  mesh.for_each_block(step.levels, [&](Block& block, int b) {
    const double dx = mesh.domain().cell_size(block.key.depth);
    const double* first = &first_kick_[std::size_t{1} * b * block.cell_count()];
    with_block_size(block.n, [&](auto n) {
      const Falls<n> falls(mesh, halo_, b, potential_time_);
      for (int cell = 0; cell < falls.cells; cell += simd::width) {
        const Pack missing = work_of_fluxes(fluxes_, b, falls, cell, dt, dx) -
                             simd::load(first + cell) -
                             work_of_kick(block, falls, cell, dt, dx, dt);
        Pack twice_kinetic = 0;
        for (int a = 0; a < 3; ++a) {
          const Pack momentum = simd::load(block[field::momentum + a] + cell);
          twice_kinetic += momentum * momentum;
        }
        const Pack energy = simd::load(block[field::thermal] + cell);
        const Pack heat = energy - 0.5 * twice_kinetic / simd::load(block[field::density] + cell);
        // Very cold gas cannot pay for all that the sweeps have spread uphill.
        simd::store(block[field::thermal] + cell, energy + simd::greater(missing, -0.5 * heat));
      }
    });
  });
}

}  // namespace infall::solver
