#include "solver/gravity/bottom_solver.hpp"

#include <fftw3.h>

#include <cmath>
#include <vector>

#include "common/constants.hpp"
#include "solver/parallel/memory.hpp"

namespace infall::solver {

struct BottomSolver::State {
  parallel::Buffer values;
  std::vector<double> inverse_eigenvalues;  ///< with the transforms' normalisation
  fftw_plan forward = nullptr, backward = nullptr;
};

BottomSolver::BottomSolver(const Int3& cells, bool periodic) : state_(std::make_unique<State>()) {
  const std::size_t count = std::size_t{1} * cells[0] * cells[1] * cells[2];
  state_->values.make_room(count);
  // An estimated plan is the same in every run; a measured one is not, nor are its last bits.
  const auto plan = [&](fftw_r2r_kind kind) {
    return fftw_plan_r2r_3d(cells[2], cells[1], cells[0], values(), values(), kind, kind, kind,
                            FFTW_ESTIMATE);
  };
  state_->forward = plan(periodic ? FFTW_R2HC : FFTW_RODFT10);
  state_->backward = plan(periodic ? FFTW_HC2R : FFTW_RODFT01);

  const auto eigenvalue = [&](int axis, int mode) {
    const double sine =
        std::sin(constants::pi * (periodic ? mode : 0.5 * (mode + 1)) / cells[axis]);
    return -4 * sine * sine;
  };
  const double norm = (periodic ? 1.0 : 8.0) * count;
  for (int k = 0; k < cells[2]; ++k) {
    for (int j = 0; j < cells[1]; ++j) {
      for (int i = 0; i < cells[0]; ++i) {
        const double sum = eigenvalue(0, i) + eigenvalue(1, j) + eigenvalue(2, k);
        state_->inverse_eigenvalues.push_back(sum == 0 ? 0 : 1 / (sum * norm));
      }
    }
  }
}

BottomSolver::~BottomSolver() {
  fftw_destroy_plan(state_->forward);
  fftw_destroy_plan(state_->backward);
}

double* BottomSolver::values() { return state_->values.data(); }

void BottomSolver::solve() {
  fftw_execute(state_->forward);
  double* modes = values();
  for (const double factor : state_->inverse_eigenvalues) *modes++ *= factor;
  fftw_execute(state_->backward);
}

}  // namespace infall::solver
