// Where two levels step apart, the coarse sweeps expect a split flux at the boundary and are given
// a centred one. In gas at rest, which damps no eddy, the difference feeds a row of small eddies
// along the boundary. Two measures keep them from growing.
#pragma once

#include "solver/amr/mesh/block.hpp"

namespace infall::solver {

/// The most of a coarse cell beside a finer level that sound may cross in a step. With the damping
/// below, the eddies begin to grow near 0.7.
inline constexpr double most_sound_courant = 0.6;

/// Smooths the velocities along a face, in the one layer of cells that lies on it. Only what
/// departs from a straight line is touched, so the scheme keeps its order. It conserves momentum,
/// angular momentum and energy.
void damp_ripples(Block& block, int face, bool ideal);

}  // namespace infall::solver
