#pragma once

#include <filesystem>

#include "solver/core/domain.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/sph/particles.hpp"

namespace infall::solver::sph {

/// Writes the free particles and the sinks.
void write_snapshot(const std::filesystem::path& path, const State& state, const Domain& domain,
                    const EquationOfState& eos);

}  // namespace infall::solver::sph
