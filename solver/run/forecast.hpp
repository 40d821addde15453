// What a user is told before the first step.
#pragma once

#include <string>

#include "solver/run/method.hpp"

namespace infall::solver {

/// The set-up's summary, and then the run's resolution and the memory that it will need, as lines
/// for the user. Empty if the set-up has no summary. Collective.
std::string forecast(const Config& config, const Setup& setup);

/// A line on the state that has been made from a file, with its field's divergence.
std::string describe_mapping(const Method& method);

}  // namespace infall::solver
