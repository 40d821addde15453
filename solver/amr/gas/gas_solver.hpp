#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "solver/amr/gas/mass_fluxes.hpp"
#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/core/outflow.hpp"

namespace infall::solver {

/// What one step of the gas did besides moving it, over all ranks.
struct GasTally {
  double mass_out = 0;    ///< net, through the faces of the box
  double floor_mass = 0;  ///< added by floors
  std::int64_t fallbacks = 0, floors = 0;
  Outflow outflow{};
};

/// What a step may be given for its accounts.
struct GasRecords {
  /// Is filled, if it is not null.
  MassFluxes* mass_fluxes = nullptr;
  /// The sinks' potential, in which gas leaves the box. It is taken once for each block's face.
  std::function<double(const Vec3&)> outer_potential{};
};

/// A step of some of the levels. Those that are finer have taken their steps to its end already.
struct GasStep {
  double dt = 0;
  /// Reversing the order of the axes on every other step makes the splitting second order.
  bool reversed = false;
  Levels levels{};
  double lead = 0;  ///< how far these levels are ahead of the next coarser one, at the start
};

/// Gas dynamics or ideal MHD, without gravity: one PPM sweep along each axis, with the fluxes at
/// level boundaries made equal on both sides. Between levels that step apart, the fine fluxes wait
/// in a register until the coarse level takes its step, and no regrid may change that level
/// meanwhile.
class GasSolver {
 public:
  /// `ambient` is the gas beyond faces with that boundary, and `ambient_field` its field in gauss.
  explicit GasSolver(const EquationOfState& eos, const GasState& ambient = {},
                     const Vec3& ambient_field = {}, bool cleans = true);
  ~GasSolver();

  /// Collective.
  GasTally advance(Mesh& mesh, const GasStep& step, const GasRecords& records = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace infall::solver
