#pragma once

#include <memory>

#include "solver/mesh/domain.hpp"

namespace infall::solver {

/// Solves the seven-point Poisson equation exactly on multigrid's coarsest level, by fast
/// transforms. The walls are periodic or at zero potential, and the cell size is 1.
class BottomSolver {
 public:
  BottomSolver(const Int3& cells, bool periodic);
  ~BottomSolver();

  /// The right-hand side before solve(), and the solution after; x fastest.
  double* values();
  void solve();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace infall::solver
