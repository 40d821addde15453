// Turbulence in a periodic box, kept at one rms speed by a random force.
#pragma once

#include "solver/amr/sources/source_term.hpp"
#include "solver/core/setup.hpp"

namespace infall::solver {

/// Its accounts are "driving_energy", the work done so far, "driving_speed", the gas's present rms
/// speed, and "driving_gain", the memory of the feedback that holds that speed. Throws InputError
/// unless the box is a periodic cube.
std::shared_ptr<const SourceTerm> make_driving(const Driving& driving, const Domain& domain);

}  // namespace infall::solver
