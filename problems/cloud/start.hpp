// The initial state of each case, and what they share.
#pragma once

#include "solver/core/setup.hpp"
#include "solver/core/shared_config.hpp"

namespace infall::problems::cloud {

solver::Setup start_core(Parameters& parameters);
solver::Setup start_file(Parameters& parameters);
solver::Setup start_driven_box(Parameters& parameters);

/// The solver's settings as they would be now. These read a copy, so that suggestions may follow.
double end_time_of(Parameters parameters);
solver::Domain domain_of(Parameters parameters);

/// Suggests snapshots between `start` and the end, closer together towards the end.
std::vector<double> collapse_snapshots(const Parameters& parameters, double start = 0);

/// Warns if gas of this density would be above the sinks' threshold from the start.
void warn_if_unresolved(Parameters& parameters, double density, double sound_speed);

/// For a summary, in the units that astronomers use.
std::string in_years(double time);
std::string in_length_units(double length);

}  // namespace infall::problems::cloud
