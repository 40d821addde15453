#include "cli/problem_main.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <chrono>

#include "cli/judge.hpp"
#include "cli/options.hpp"
#include "cli/output_folder.hpp"
#include "solver/evolve/run.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using Stop = solver::RunSummary::Stop;
constexpr int config_version = 1;

int print(const std::string& text) {
  if (parallel::is_first_rank()) fmt::print("{}", text);
  std::fflush(stdout);
  return exit_passed;
}

std::string list_of_cases(const Problem& problem) {
  std::string list;
  for (const std::string& name : Parameters::tables_in(problem.presets, "cases")) {
    Parameters table;
    table.load_text(problem.presets, "the presets", "cases." + name);
    list += fmt::format("{:<18} {}\n", name, table.stored_text("about"));
  }
  return list;
}

/// The parameters of one run, from all their sources, and what follows from them.
struct Plan {
  Parameters parameters;
  std::string case_name, preset;
  solver::Setup setup;
  solver::Config config;

  /// `stored` is the configuration of a run that is to be continued or accompanied, or empty.
  Plan(const Problem& problem, const Options& options, const std::string& stored) {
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
  }

  void resolve(const SetUp& set_up) {
    setup = set_up(parameters, case_name);
    config = solver::read_config(parameters, setup);
    parameters.reject_unknown();
  }
};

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

struct CompanionPlan {
  std::string name;
  Plan plan;
};

std::vector<CompanionPlan> plan_companions(const Problem& problem, const Plan& main,
                                           const SetUp& set_up) {
  std::vector<CompanionPlan> plans;
  for (const Companion& companion : problem.companions(main.parameters)) {
    try {
      Options changes;
      changes.assignments = companion.assignments;
      Plan plan(problem, changes, main.parameters.to_toml());
      plan.resolve(set_up);
      plan.config.run.max_steps = main.config.run.max_steps;
      plans.push_back({companion.name, std::move(plan)});
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("in the companion run \"{}\", {}", companion.name, error.what()));
    }
  }
  return plans;
}

/// Goes on from the companion's checkpoint if it has one: only a restart leaves one in place.
solver::RunSummary run_companion(const CompanionPlan& companion, const fs::path& main_folder) {
  solver::RunRequest request;
  request.folder = companions_folder(main_folder) / companion.name;
  request.config_text = companion.plan.parameters.to_toml();
  parallel::on_first_rank([&] { fs::create_directories(request.folder); });
  print(fmt::format("Companion run \"{}\"\n", companion.name));
  try {
    request.checkpoint = solver::newest_whole_checkpoint(request.folder).path;
  } catch (const InputError&) {
    request.before_writing = [&] { remove_run(request.folder); };
  }
  return solver::run(companion.plan.config, companion.plan.setup, request);
}

/// Runs the main run and then its companions, until one stops short. The summary has the cost of
/// them all, and the main run's other counters.
solver::RunSummary simulate(const Plan& plan, std::vector<CompanionPlan> companions,
                            const solver::RunRequest& request) {
  const auto began = std::chrono::steady_clock::now();
  solver::RunSummary total = solver::run(plan.config, plan.setup, request);
  for (CompanionPlan& companion : companions) {
    if (total.stop != Stop::finished) break;
    if (const double limit = plan.config.run.max_wall_time; limit > 0) {
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
      // Zero would mean no limit.
      companion.plan.config.run.max_wall_time = std::max(limit - spent.count(), 1e-9);
    }
    solver::RunSummary part = run_companion(companion, request.folder);
    total.stop = part.stop;
    if (part.stop != Stop::finished)
      total.reason = fmt::format("in the companion run \"{}\", {}", companion.name, part.reason);
    total.wall_seconds += part.wall_seconds;
    total.cpu_seconds += part.cpu_seconds;
    total.peak_memory = std::max(total.peak_memory, part.peak_memory);
    total.counters["cell_updates"] += part.counters["cell_updates"];
    for (const auto& [name, seconds] : part.seconds) total.seconds[name] += seconds;
  }
  return total;
}

verify::Results results_of(const Problem& problem, const Plan& plan, const Options& options,
                           solver::RunSummary summary) {
  verify::Results results;
  results.problem = problem.name;
  results.case_name = plan.case_name;
  results.preset = plan.preset;
  results.command = options.command;
  results.finished = summary.stop == Stop::finished;
  results.stop_reason = summary.reason;
  results.performance = {summary.wall_seconds, summary.cpu_seconds,
                         summary.counters["cell_updates"], std::llround(summary.peak_memory),
                         summary.seconds};
  results.counters = summary.counters;
  results.provenance.ranks = parallel::rank_count();
  results.provenance.threads = omp_get_max_threads();
  return results;
}

int simulate_and_judge(const Problem& problem, const Plan& plan, const Options& options,
                       std::vector<CompanionPlan> companions, solver::RunRequest request) {
  const fs::path folder = request.folder;
  parallel::on_first_rank([&] { prepare_folder(folder, options.restart || options.overwrite); });
  request.config_text = plan.parameters.to_toml();
  request.before_writing = [&] {
    if (options.overwrite) remove_run(folder);
    fs::remove(folder / "results.json");  // a verdict must not outlive the files that it was on
  };
  print(fmt::format("{} {} at {}, on {} x {} threads, into {}\n", problem.name, plan.case_name,
                    plan.preset, parallel::rank_count(), omp_get_max_threads(), folder.string()));
  const solver::RunSummary summary = simulate(plan, std::move(companions), request);
  const bool broke_off = summary.stop == Stop::signal || summary.stop == Stop::failure;

  verify::Results results = results_of(problem, plan, options, summary);
  parallel::on_first_rank([&] {
    verify::write_results(folder / "results.json", results);
    if (summary.stop == Stop::limit)
      print(fmt::format("Stopped: {}. Continue with --restart.\n", summary.reason));
    if (broke_off || options.no_check) return;
    judge(problem, folder, results);
    print(fmt::format("\n{}", verify::format_checks(results.checks, results.notes)));
  });
  if (broke_off)
    throw RunError(summary.reason +
                   (summary.stop == Stop::signal ? "; continue with --restart" : ""));
  return options.no_check || parallel::any(results.passed()) ? exit_passed : exit_check_failed;
}

int run_program(const Options& options, const Problem& problem, const SetUp& set_up) {
  if (options.version)
    return print(fmt::format("infall-{} {} ({})\n", problem.name, version(), git_commit()));
  if (options.list_cases) return print(list_of_cases(problem));

  Plan plan(problem, options, "");
  solver::RunRequest request;
  request.folder = options.out;
  if (options.out.empty()) {
    const std::string name = fmt::format("{}-{}-{}", problem.name, plan.case_name, plan.preset);
    request.folder =
        parallel::broadcast(default_folder(name, options.restart || options.overwrite));
  }
  if (options.restart && !options.help) {
    const solver::FoundCheckpoint found = solver::newest_whole_checkpoint(request.folder);
    request.checkpoint = found.path;
    Plan stored(problem, {}, found.config);
    stored.resolve(set_up);
    plan = Plan(problem, options, found.config);
    // Before the rest is read: another case would have other keys.
    refuse_changed_physics(stored, plan);
    plan.resolve(set_up);
    refuse_changed_physics(stored, plan);
  } else {
    plan.resolve(set_up);
  }
  if (options.help) {
    return print(fmt::format("{}\nCases:\n{}\nParameters:\n{}", options.usage,
                             list_of_cases(problem), plan.parameters.help()));
  }
  if (options.print_config) return print(plan.parameters.to_toml());
  if (options.print_manual) return print(plan.parameters.to_markdown());
  return simulate_and_judge(problem, plan, options, plan_companions(problem, plan, set_up),
                            request);
}

}  // namespace

int problem_main(int argc, char** argv, const Problem& problem, const SetUp& set_up) {
  const parallel::Environment environment;
  try {
    return run_program(parse_options(argc, argv, problem), problem, set_up);
  } catch (const InputError& error) {
    return environment.fail(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return environment.fail("out of memory", exit_unfinished);
  } catch (const std::exception& error) {
    return environment.fail(error.what(), exit_unfinished);
  }
}

}  // namespace infall::cli
