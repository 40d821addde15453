#pragma once

#include <array>

namespace infall::problems {

/// The keys below `sinks.checks`, for companion runs. A problem's checks cannot ask the solver.
inline constexpr std::array creation_checks{"refinement",        "proximity", "converging",
                                            "potential_minimum", "jeans",     "bound"};

}  // namespace infall::problems
