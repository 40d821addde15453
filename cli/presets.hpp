// The choice of a case and a preset, which problem programs and grading share.
#pragma once

#include <string>
#include <vector>

#include "cli/problem.hpp"
#include "common/parameters.hpp"

namespace infall::cli {

/// Where a user's parameters come from. Any may be empty.
struct ParameterSources {
  std::string config, case_name, preset;
  std::vector<std::string> assignments;
};

struct Selection {
  std::string case_name, preset;
};

/// Loads the user's parameters, and declares the `run.*` keys that say what they are for.
Selection load_sources(const Problem& problem, const ParameterSources& sources,
                       Parameters& parameters);

/// Loads what the problem's presets.toml holds for that selection, beneath the user's values.
void load_preset(const Problem& problem, const Selection& selection, Parameters& parameters);

}  // namespace infall::cli
