#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "solver/amr/mesh/tree.hpp"

namespace infall::solver {

/// The coarse end of a multigrid cycle on the region that the parents of one depth fill, with no
/// correction in the leaves around it.
///
/// The tree's coarser levels reach beyond the region, so each parent is coarsened on its own, down
/// to a single cell. The first of these grids has a 64th of the cells of the parents' children, and
/// every rank solves it whole.
class RegionSolver {
 public:
  RegionSolver() = default;
  RegionSolver(const Tree& tree, int depth);

  /// Where a parent's restricted residual goes, times the cell size squared: half as many cells a
  /// side as a block has, x fastest.
  double* residual_of(int node);
  void solve();
  /// Adds the correction, interpolated, to the cells of a parent.
  void add_correction(int node, double* cells) const;

 private:
  struct Grid {
    int side;         ///< cells along each parent
    double boundary;  ///< from the outermost cells' centres to where the correction is 0, in cells
    std::vector<double> residual, correction, spare;
  };
  template <int Side>
  void cycle(Grid* grid);
  template <int Side, class Visit>
  void for_each_stencil(const Grid& grid, const double* values, int parent,
                        const Visit& visit) const;
  template <int Side>
  void interpolate(const Grid& grid, int parent, double* fine) const;
  void solve_last(Grid& grid);

  std::unordered_map<int, int> parent_of_node_;
  std::vector<std::array<int, 6>> neighbours_;  ///< parents, or no_node
  std::vector<Grid> grids_;
};

}  // namespace infall::solver
