#pragma once

#include <map>
#include <vector>

#include "solver/amr/poisson/bottom_solver.hpp"
#include "solver/amr/poisson/hierarchy.hpp"
#include "solver/amr/poisson/region_solver.hpp"

namespace infall::solver {

/// Solves ∇²φ = 4πG (ρ − background) on all leaves at once, by the full approximation scheme.
///
/// The smoother is Jacobi's with Chebyshev weights. Unlike red-black ordering it fills whole
/// vectors and has no handedness, so a symmetric cloud gets a symmetric potential at any tolerance.
class Multigrid {
 public:
  Multigrid(const Domain& domain, bool periodic);

  /// Call before each solve. Returns the faces whose potential the caller must fill in.
  const std::vector<Hierarchy::Wall>& prepare(Mesh& mesh);

  /// Improves field::potential until, on every level, the rms residual is below `tolerance` times
  /// the rms source. Overwrites field::acceleration. Returns the number of cycles. Collective.
  ///
  /// Leaves coarser than `coarsest` are left as they are, and give the boundary values. If there
  /// are any, the other leaves must not touch a wall.
  int solve(Mesh& mesh, double background, double tolerance, int coarsest);

  /// Writes −∇φ of the last solve to field::acceleration.
  void find_acceleration(Mesh& mesh, int coarsest) const;

 private:
  template <int N>
  friend class Cycles;

  /// What corrects the fine levels when they are solved alone: the parents that they fill.
  struct Region {
    Hierarchy::Level parents;
    RegionSolver solver;
  };

  bool periodic_;
  int bottom_depth_;
  int generation_ = -1;
  Hierarchy hierarchy_;
  BottomSolver bottom_;
  std::map<int, Region> regions_;  ///< by the depth of the parents
};

}  // namespace infall::solver
