// Sink creation (Federrath et al. 2010, §2.2).
#pragma once

#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/core/sink_config.hpp"
#include "solver/sinks/creation.hpp"

namespace infall::solver {

/// Examines every cell above the density threshold. Where one passes the checks, the gas above the
/// threshold in its control volume leaves the mesh and becomes a sink. Neighbouring cells that tie
/// make one sink between them. Needs the potential. Collective.
Creation create_sinks(Mesh& mesh, const EquationOfState& eos, const std::vector<Sink>& existing,
                      const SinkConfig& config);

/// Examines the cells of some levels likewise, but only counts those that are refused. Collective.
bool would_create_sinks(const Mesh& mesh, const Levels& levels, const EquationOfState& eos,
                        const std::vector<Sink>& existing, const SinkConfig& config,
                        Creation& refusals);

}  // namespace infall::solver
