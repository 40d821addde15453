// Gas accretion (Federrath et al. 2010, §2.3).
#pragma once

#include <vector>

#include "solver/mesh/mesh.hpp"
#include "solver/sinks/config.hpp"
#include "solver/sinks/sink.hpp"

namespace infall::solver {

/// Within the accretion radius, moves the gas above the density threshold to the sink that binds it
/// most strongly, if it is bound to that sink and falling towards it. The cell that holds a sink
/// needs neither. Sets each sink's `accreted`. Collective.
void accrete(const Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config);

}  // namespace infall::solver
