// The work that self-gravity does on an ideal gas, in a form that conserves the total energy.
#pragma once

#include <vector>

#include "solver/amr/gas/gas_solver.hpp"
#include "solver/amr/mesh/halo.hpp"

namespace infall::solver {

/// A kick gives a cell the work of gravity on its own momentum. But the potential energy changes
/// with the mass that crosses the faces, and in a steep profile or a shock the two differ. This
/// adds the difference to the cell's heat, as Mullen, Hanawa & Gammie (2021) reason.
class GravityWork {
 public:
  /// After the first kick and before the sweeps, which must fill what this returns. The
  /// potential is that of `potential_time` after the step's start. Collective.
  MassFluxes* begin(const Mesh& mesh, const GasStep& step, double potential_time);
  /// After the sweeps, on the same mesh and with the same potential.
  void finish(Mesh& mesh, const GasStep& step);

 private:
  double potential_time_ = 0;
  Halo halo_;
  MassFluxes fluxes_;
  std::vector<double> first_kick_;  ///< its work on each cell
};

}  // namespace infall::solver
