#pragma once

#include <vector>

#include "verify/runs/run_folder.hpp"

namespace infall::problems {

/// The share of a time by which a run may end before it. Another code's last row need not land on
/// it.
double slack_of_end(const verify::RunFolder& run);

/// The masses of the sinks at a time, in rising order. Throws InputError if the run ended before.
std::vector<double> sink_masses(const verify::RunFolder& run, double time);

}  // namespace infall::problems
