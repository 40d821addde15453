#pragma once

#include "solver/amr/gas/mhd_face_state.hpp"
#include "solver/amr/gas/pencil.hpp"

namespace infall::solver {

/// The one-dimensional update of magnetised gas. Its functions are those of Pencil.
class MagneticPencil : public PencilCells<mhd::count> {
 public:
  using Values = std::array<double, mhd::count>;

  /// Without cleaning, the potential stays zero. It is damped in a step's last sweep alone: before
  /// that it holds parts of the divergence that later sweeps cancel.
  void set_cleaning(bool cleans, bool is_last_sweep) {
    cleans_ = cleans;
    damps_ = is_last_sweep;
  }
  void advance(const EquationOfState& eos, double dt_dx, Repairs& repairs);

  /// The wall is a conductor, in which the field lines that reach it are tied.
  static Cell mirrored(Cell cell) {
    for (const int v : {+mhd::velocity, mhd::velocity + 1, mhd::velocity + 2, +mhd::cleaning})
      cell[v] = -cell[v];
    return cell;
  }
  static Values corrected(const Values& before, const Values& change, const EquationOfState& eos);

  /// A cell's velocity and c² in the middle of the step.
  struct Midstep {
    std::array<simd::Pack, 3> velocity;
    simd::Pack speed_squared;
  };

 private:
  bool cleans_ = true, damps_ = false;
  std::vector<Midstep> midstep_;
};

}  // namespace infall::solver
