#include "cli/plan.hpp"

#include <fmt/core.h>

namespace infall::cli {
namespace {

constexpr int config_version = 1;

}  // namespace

Plan::Plan(const Problem& problem, const Options& options, const std::string& stored) {
  Parameters& p = parameters;
  p.load_text(stored, "the checkpoint");
  if (!options.config.empty()) p.load_file(options.config);
  if (!options.case_name.empty()) p.set("run.case=" + options.case_name);
  if (!options.preset.empty()) p.set("run.preset=" + options.preset);
  for (const std::string& assignment : options.assignments) p.set(assignment);

  const std::string name(problem.name);
  const auto cases = Parameters::tables_in(problem.presets, "cases");
  p.integer("run.config_version", config_version, Range::between(1, config_version),
            "The format of this file");
  p.choice("run.problem", name, {name}, "The program that these parameters are for");
  case_name = p.choice("run.case", cases.front(), cases, "Which of the problem's cases");
  preset = p.choice("run.preset", "quick", {"quick", "standard", "paper"},
                    "Where the values come from that are not given");
  if (stored.empty()) {
    const std::string own = "cases." + case_name + ".";
    for (const std::string& table :
         {std::string("defaults"), "presets." + preset, own + "defaults", own + preset}) {
      p.load_text(problem.presets, "the " + preset + " preset", table);
    }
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
