// `infall check PROBLEM --sinks FILE... --gas FILE...`: the problem's own checks, on another code's
// run.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "suite/configuration.hpp"
#include "verify/checks/results.hpp"

namespace infall::cli {

inline constexpr const char* graded_history_name = "graded_sinks.csv";

/// The command line.
struct GradeRequest {
  std::vector<std::string> files;
  ParameterSources parameters;
  std::string length_unit, mass_unit, time_unit;
  std::string out;
  bool overwrite = false;
  std::vector<std::string> gas_files;
  std::string gas_units;     ///< "cgs" or "LENGTH,MASS,TIME"; by default the three above
  bool require_all = false;  ///< a check that cannot be made fails
};

struct Grade {
  verify::Results results;
  std::filesystem::path folder;  ///< empty if none was asked for and none could be made
};

/// Writes results.json, config.toml, graded_sinks.csv and figures/. Throws InputError.
Grade grade(const Problem& problem, const GradeRequest& request);

/// Whether grade() wrote this folder.
bool holds_grade(const std::filesystem::path& folder);

}  // namespace infall::cli
