#pragma once

#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/core/setup.hpp"

namespace infall::solver {

/// Gives every cell the set-up's gas and field. Returns the least depth for every leaf of every
/// rank: its own, or one more where the set-up has finer detail. Collective.
std::vector<int> fill_from_setup(Mesh& mesh, const EquationOfState& eos, const Setup& setup);

}  // namespace infall::solver
