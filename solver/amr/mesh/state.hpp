#pragma once

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/run_state.hpp"

namespace infall::solver {

/// Everything that the next step depends on, and the run's accounts. A checkpoint holds all of it.
struct State : RunState {
  State(const Domain& domain, bool total_energy, bool by_level = false)
      : mesh(domain, total_energy, by_level) {}

  Mesh mesh;
};

}  // namespace infall::solver
