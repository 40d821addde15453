#pragma once

#include <vector>

#include "cli/problem.hpp"

namespace infall::problems {

/// Every problem that `infall check` can judge.
std::vector<cli::Problem> catalogue();

}  // namespace infall::problems
