#pragma once

#include <cmath>

#include "common/constants.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {

/// The 4³ Chebyshev nodes of a cube of N³ cells, on which a smooth field stands in for its values
/// in all the cells. Gathering masses to the nodes is the exact transpose of spreading
/// accelerations from them, so action and reaction stay equal.
template <int N>
class BlockNodes {
 public:
  static constexpr int side = 4, count = side * side * side;

  BlockNodes() {
    for (int p = 0; p < side; ++p)
      place_[p] = -0.5 * (N - 1) * std::cos((p + 0.5) * constants::pi / side);
    for (int p = 0; p < side; ++p) {
      for (int i = 0; i < N; ++i) {
        weight_[p][i] = 1;
        for (int q = 0; q < side; ++q) {
          if (q != p) weight_[p][i] *= (i - 0.5 * (N - 1) - place_[q]) / (place_[p] - place_[q]);
        }
      }
    }
  }

  /// Where each layer of nodes lies, in cells from the cube's centre.
  double place(int layer) const { return place_[layer]; }

  /// `cells` is the cube's first cell in a block of n³.
  void gather(const double* cells, int n, double* nodes) const {
    double along_yz[side][side][N]{};
    for (int k = 0; k < N; ++k) {
      double along_y[side][N]{};
      for (int j = 0; j < N; ++j) {
        for (int q = 0; q < side; ++q) add_row(weight_[q][j], cells + n * (j + n * k), along_y[q]);
      }
      for (int r = 0; r < side; ++r) {
        for (int q = 0; q < side; ++q) add_row(weight_[r][k], along_y[q], along_yz[r][q]);
      }
    }
    for (int node = 0; node < count; ++node) {
      const double *row = along_yz[node / 16][node / 4 % 4], *weight = weight_[node % 4];
      simd::Pack sum = 0;
      for (int i = 0; i < N; i += simd::width) sum += simd::load(weight + i) * simd::load(row + i);
      nodes[node] = reduce(sum);
    }
  }

  /// Adds the interpolated values to the cells.
  void spread(const double* nodes, double* cells, int n) const {
    double along_x[side][side][N]{};
    for (int node = 0; node < count; ++node) {
      add_row(nodes[node], weight_[node % 4], along_x[node / 16][node / 4 % 4]);
    }
    for (int k = 0; k < N; ++k) {
      double along_xz[side][N]{};
      for (int r = 0; r < side; ++r) {
        for (int q = 0; q < side; ++q) add_row(weight_[r][k], along_x[r][q], along_xz[q]);
      }
      for (int j = 0; j < N; ++j) {
        for (int q = 0; q < side; ++q) add_row(weight_[q][j], along_xz[q], cells + n * (j + n * k));
      }
    }
  }

 private:
  INFALL_INLINE static void add_row(double factor, const double* row, double* sum) {
    for (int i = 0; i < N; i += simd::width) {
      simd::store(sum + i, simd::load(sum + i) + factor * simd::load(row + i));
    }
  }

  double place_[side];
  double weight_[side][N];  ///< each node's Lagrange polynomial at each cell
};

}  // namespace infall::solver
