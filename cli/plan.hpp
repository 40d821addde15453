// The parameters of one run, from all their sources, and what follows from them.
#pragma once

#include <string>

#include "cli/options.hpp"
#include "cli/problem_main.hpp"
#include "solver/evolve/config.hpp"

namespace infall::cli {

struct Plan {
  Parameters parameters;
  std::string case_name, preset;
  solver::Setup setup;
  solver::Config config;

  /// `stored` is the configuration of a run that is to be continued or accompanied, or empty.
  Plan(const Problem& problem, const Options& options, const std::string& stored);

  /// Reads the remaining parameters into `setup` and `config`.
  void resolve(const SetUp& set_up);
};

/// Throws InputError if a restart would change more than when to stop, what to write and the
/// checks.
void refuse_changed_physics(const Plan& stored, const Plan& now);

}  // namespace infall::cli
