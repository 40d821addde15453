#pragma once

#include <vector>

#include "solver/amr/config.hpp"
#include "solver/amr/mesh/mesh.hpp"
#include "solver/amr/schedule.hpp"
#include "solver/core/diagnostics.hpp"
#include "solver/gravity/ewald.hpp"

namespace infall::solver {

struct StepLimits {
  std::vector<LevelNeeds> levels;  ///< by depth
  double densest = 0, shortest = 0;
  Vec3 place;  ///< the centre of the block, or the sink, that sets the shortest
};

/// All but the field's measures. Throws NumericalFailure, naming the place, if anything is not
/// finite. Collective.
Diagnostics diagnose(const Mesh& mesh, const std::vector<Sink>& sinks, const MeshConfig& config,
                     const EwaldCorrection* ewald, StepLimits& limits);

/// The limits alone, of some levels. Collective.
StepLimits step_limits(const Mesh& mesh, const std::vector<Sink>& sinks, const MeshConfig& config,
                       const Levels& levels);

/// Throws NumericalFailure if a cell has an impossible density, velocity, pressure or field.
/// Collective.
void require_physical_cells(const Mesh& mesh, const EquationOfState& eos);

}  // namespace infall::solver
