// A coarse cell must give up what the finer level has drawn from it over a whole coarse step. If
// the other sweeps have meanwhile carried a sharp edge past it, that can be more than it holds.
#pragma once

#include <span>

#include "solver/amr/gas/pencil.hpp"
#include "solver/amr/mesh/block.hpp"

namespace infall::solver {

/// A cell on a face of its block, and its gas before its flux was corrected.
struct Overdrawn {
  int cell;
  Conserved<double> before;
};

/// Whether a cell has kept less than a tenth of its mass or heat.
bool is_overdrawn(const Conserved<double>& before, const Conserved<double>& after, bool ideal);

/// Mixes each such cell with as few of those behind it as will make it whole, which conserves all
/// gas variables. `inward` is the stride from the face into the block. Floors are the last resort.
void mix_overdrawn(Block& block, std::span<const Overdrawn> cells, int inward, bool ideal,
                   Repairs& repairs);

}  // namespace infall::solver
