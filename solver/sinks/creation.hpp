// Sink creation (Federrath et al. 2010, §2.2).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/hydro/equation_of_state.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/sinks/config.hpp"
#include "solver/sinks/sink.hpp"

namespace infall::solver {

struct Creation {
  /// Without ids or formation times, the deepest in the potential first.
  std::vector<Sink> sinks;
  /// How many cells above the threshold each check was the first to turn away.
  std::array<std::int64_t, creation_check_count> refused{};
};

/// Examines every cell above the density threshold. Where one passes the checks, the gas above the
/// threshold in its control volume leaves the mesh and becomes a sink. Neighbouring cells that tie
/// make one sink between them. Needs the potential. Collective.
Creation create_sinks(const Mesh& mesh, const EquationOfState& eos,
                      const std::vector<Sink>& existing, const SinkConfig& config);

}  // namespace infall::solver
