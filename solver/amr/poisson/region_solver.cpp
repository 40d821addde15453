#include "solver/amr/poisson/region_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/amr/poisson/stencil.hpp"

namespace infall::solver {
namespace {

using Neighbours = std::array<double, 6>;

double laplacian(double centre, const Neighbours& n) {
  return ((n[0] + n[1]) + (n[2] + n[3])) + (n[4] + n[5]) - 6 * centre;
}

}  // namespace

RegionSolver::RegionSolver(const Tree& tree, int depth) {
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(tree.nodes()); ++node) {
    if (tree[node].key.depth != depth || tree[node].is_leaf()) continue;
    parent_of_node_[node] = static_cast<int>(nodes.size());
    nodes.push_back(node);
  }
  for (const int node : nodes) {
    std::array<int, 6>& beside = neighbours_.emplace_back(tree[node].neighbours);
    for (int& other : beside) other = tree[other].is_leaf() ? no_node : parent_of_node_.at(other);
  }
  // The correction vanishes at the centres of the leaves' cells.
  const int n = tree.domain().block_cells;
  for (int side = n / 2; side >= 1; side /= 2) {
    const std::vector<double> zeros(nodes.size() * side * side * side);
    grids_.push_back({side, 0.5 + 0.5 * side / n, zeros, zeros, zeros});
  }
}

double* RegionSolver::residual_of(int node) {
  Grid& grid = grids_.front();
  return &grid.residual[grid.residual.size() / neighbours_.size() * parent_of_node_.at(node)];
}

/// Calls visit(cell, its value, its neighbours' values) for each cell of a parent.
template <int Side, class Visit>
void RegionSolver::for_each_stencil(const Grid& grid, const double* values, int parent,
                                    const Visit& visit) const {
  constexpr std::ptrdiff_t cells = std::ptrdiff_t{Side} * Side * Side;
  constexpr Int3 stride{1, Side, Side * Side};
  const double* own = values + parent * cells;
  // Beyond a face the value is factor · beyond[cell].
  std::array<const double*, 6> beyond{};
  Neighbours factor{};
  for (int face = 0; face < 6; ++face) {
    const int other = neighbours_[parent][face];
    const int wrap = (1 - 2 * side_of(face)) * (Side - 1) * stride[axis_of(face)];
    beyond[face] = other == no_node ? own : values + other * cells + wrap;
    factor[face] = other == no_node ? 1 - 1 / grid.boundary : 1;
  }
  for (int k = 0; k < Side; ++k) {
    for (int j = 0; j < Side; ++j) {
#pragma GCC unroll 8
      for (int i = 0; i < Side; ++i) {
        const int cell = i + Side * (j + Side * k);
        const auto at = [&](int face, int place) {
          return place == side_of(face) * (Side - 1)
                     ? factor[face] * beyond[face][cell]
                     : own[cell + (2 * side_of(face) - 1) * stride[axis_of(face)]];
        };
        visit(Int3{i, j, k}, own[cell],
              Neighbours{at(0, i), at(1, i), at(2, j), at(3, j), at(4, k), at(5, k)});
      }
    }
  }
}

template <int Side>
void RegionSolver::interpolate(const Grid& grid, int parent, double* fine) const {
  for_each_stencil<Side>(
      grid, grid.correction.data(), parent,
      [&](const Int3& at, double centre, const Neighbours& n) {
        double* first = fine + 2 * (at[0] + 2 * Side * (at[1] + 2 * Side * at[2]));
        const double x = 0.125 * (n[1] - n[0]), y = 0.125 * (n[3] - n[2]),
                     z = 0.125 * (n[5] - n[4]);
#pragma GCC unroll 8
        for (int c = 0; c < 8; ++c) {
          first[(c & 1) + 2 * Side * ((c >> 1 & 1) + 2 * Side * (c >> 2))] +=
              centre +
              (((c & 1) != 0 ? x : -x) + ((c & 2) != 0 ? y : -y) + ((c & 4) != 0 ? z : -z));
        }
      });
}

template <int Side>
void RegionSolver::cycle(Grid* grid) {
  if constexpr (Side == 1) {
    solve_last(*grid);
  } else {
    constexpr int half = Side / 2, cells = Side * Side * Side;
    const int parents = static_cast<int>(neighbours_.size());
    Grid& coarse = grid[1];
    // A cell beside the boundary gets only this share of its coarse cell's correction, and its
    // residual counts as little.
    const double share = 1 - 0.25 / coarse.boundary;
    std::ranges::fill(coarse.residual, 0.0);
    for (int p = 0; p < parents; ++p) {
      double weight[3][Side];
      for (int a = 0; a < 3; ++a) std::fill_n(weight[a], Side, 1.0);
      for (int face = 0; face < 6; ++face) {
        if (neighbours_[p][face] == no_node)
          weight[axis_of(face)][side_of(face) * (Side - 1)] = share;
      }
      for (int cell = 0; cell < cells; ++cell) {
        const int i = cell % Side, j = cell / Side % Side, k = cell / (Side * Side);
        coarse.residual[p * cells / 8 + i / 2 + half * (j / 2 + half * (k / 2))] +=
            0.5 * weight[0][i] * weight[1][j] * weight[2][k] * grid->residual[p * cells + cell];
      }
    }
    cycle<half>(&coarse);
    std::ranges::fill(grid->correction, 0.0);
    for (int p = 0; p < parents; ++p) interpolate<half>(coarse, p, &grid->correction[p * cells]);
    for (int sweep = 0; sweep < smoothing_sweeps; ++sweep) {
      const double weight = smoothing_weight(sweep);
      for (int p = 0; p < parents; ++p) {
        for_each_stencil<Side>(
            *grid, grid->correction.data(), p,
            [&](const Int3& at, double centre, const Neighbours& n) {
              const int cell = p * cells + at[0] + Side * (at[1] + Side * at[2]);
              grid->spare[cell] = centre - weight * (grid->residual[cell] - laplacian(centre, n));
            });
      }
      grid->correction.swap(grid->spare);
    }
  }
}

// By conjugate gradients.
void RegionSolver::solve_last(Grid& grid) {
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  const int parents = static_cast<int>(neighbours_.size());
  std::vector<double>&residual = grid.residual, &image = grid.spare, direction = residual;
  std::ranges::fill(grid.correction, 0.0);
  double size = dot(residual, residual);
  const double enough = 1e-8 * size;
  for (int iteration = 0; iteration < parents && size > enough; ++iteration) {
    for (int p = 0; p < parents; ++p) {
      for_each_stencil<1>(grid, direction.data(), p,
                          [&](const Int3&, double centre, const Neighbours& n) {
                            image[p] = laplacian(centre, n);
                          });
    }
    const double length = size / dot(direction, image);
    for (int p = 0; p < parents; ++p) {
      grid.correction[p] += length * direction[p];
      residual[p] -= length * image[p];
    }
    const double before = std::exchange(size, dot(residual, residual));
    for (int p = 0; p < parents; ++p) direction[p] = residual[p] + size / before * direction[p];
  }
}

void RegionSolver::solve() {
  with_block_size(2 * grids_.front().side, [&](auto n) { cycle<n / 2>(grids_.data()); });
}

void RegionSolver::add_correction(int node, double* cells) const {
  with_block_size(2 * grids_.front().side, [&](auto n) {
    interpolate<n / 2>(grids_.front(), parent_of_node_.at(node), cells);
  });
}

}  // namespace infall::solver
