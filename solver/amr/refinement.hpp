// Where the mesh should be fine: on the Jeans length, on shocks and around sinks.
#pragma once

#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/core/setup.hpp"

namespace infall::solver {

struct RefinementConfig {
  double jeans_cells = 8;
  double shock_jump = 1;
  bool shocks = false;
  double sink_cells = 0;
  int interval = 4;
};

/// Declares and reads `refinement.*`.
RefinementConfig read_refinement_config(Parameters& parameters);

/// The depth that the gas asks for, for every leaf of every rank. Only the gas of these levels is
/// looked at. Collective.
std::vector<int> depths_for_gas(const Mesh& mesh, const EquationOfState& eos,
                                const RefinementConfig& config, const Levels& levels = {});

/// Throws InputError if the refinement that this gas and a sink of this `radius` must come to is
/// more than memory holds. It looks ahead, so that the answer comes at once. Collective.
void check_refinement_fits(const Mesh& mesh, const EquationOfState& eos,
                           const RefinementConfig& config, double radius);

/// The depth that every leaf has.
std::vector<int> present_depths(const Tree& tree);

/// Raises `depths` so that all cells within `radius` of a sink, and for the next `slack` cells of
/// its way, are on the finest level.
void deepen_for_sinks(const Tree& tree, const std::vector<Sink>& sinks, double radius, double slack,
                      const RefinementConfig& config, std::vector<int>& depths);

}  // namespace infall::solver
