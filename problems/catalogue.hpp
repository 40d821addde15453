#pragma once

#include <string_view>
#include <vector>

#include "cli/problem.hpp"

namespace infall::problems {

/// Every problem that `infall check` can judge.
std::vector<cli::Problem> catalogue();

/// Null if there is none of this name.
const cli::Problem* find_problem(std::string_view name);

}  // namespace infall::problems
