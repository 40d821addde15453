#include "cli/plan.hpp"

#include <fmt/core.h>

namespace infall::cli {

Plan::Plan(const Problem& problem, const Options& options, const std::string& stored) {
  Parameters& p = parameters;
  p.load_text(stored, "the checkpoint");
  const Selection selection = load_sources(problem, options, p);
  case_name = selection.case_name;
  preset = selection.preset;
  if (stored.empty()) {
    load_preset(problem, selection, p);
  } else {
    // These limited one sitting, not the run.
    p.load_text("run.max_steps = 0\nrun.max_wall_time = 0", "the restart");
  }
  if (problem.companions) {
    p.flag("run.companions", true,
           "Whether to make the further runs that some checks need, such as one on a coarser mesh; "
           "without them those checks are left out");
  }
}

void Plan::resolve(const SetUp& set_up) {
  setup = set_up(parameters, case_name);
  if (!setup.gas) throw InputError("the problem's set-up leaves Setup::gas empty");
  config = solver::read_config(parameters, setup);
  parameters.reject_unknown();
}

void refuse_changed_physics(const Plan& stored, const Plan& now) {
  const auto before = stored.parameters.resolved();
  for (const auto& [key, value] : now.parameters.resolved()) {
    const bool is_free =
        key.starts_with("checks.") || (key.starts_with("run.") && key != "run.case" &&
                                       key != "run.preset" && key != "run.method");
    const auto old = before.find(key);
    if (is_free || old == before.end() || old->second == value) continue;
    throw InputError(
        fmt::format("{} = {} differs from the checkpoint's {}; a restart may change "
                    "only when to stop, what to write and the checks",
                    key, value, old->second));
  }
}

}  // namespace infall::cli
