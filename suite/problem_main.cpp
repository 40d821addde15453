#include "suite/problem_main.hpp"

#include <fmt/core.h>
#include <omp.h>

#include "common/console.hpp"
#include "common/text.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/io/folder_lock.hpp"
#include "solver/parallel/launcher.hpp"
#include "solver/parallel/ranks.hpp"
#include "solver/run/forecast.hpp"
#include "solver/run/run.hpp"
#include "suite/companions.hpp"
#include "suite/export_initial.hpp"
#include "suite/judge.hpp"
#include "suite/options.hpp"
#include "suite/output_folder.hpp"
#include "suite/plan.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using Stop = solver::RunSummary::Stop;

int print(const std::string& text) {
  if (parallel::is_first_rank()) console::print(text);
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

verify::Results results_of(const Problem& problem, const Plan& plan, const Options& options,
                           solver::RunSummary summary) {
  verify::Results results;
  results.problem = problem.name;
  results.case_name = plan.input.selection().case_name;
  results.preset = plan.input.selection().preset;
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
  std::vector<std::string> names;
  names.reserve(companions.size());
  for (const CompanionPlan& companion : companions) names.push_back(companion.name);
  request.config_text = plan.input.to_toml();
  const std::string forecast = options.restart ? "" : solver::forecast(plan.config, plan.setup);
  parallel::on_first_rank([&] {
    prepare_folder(folder, names, request.config_text, options.restart || options.overwrite);
  });
  const solver::FolderLock lock(folder);
  request.before_writing = [&] {
    (options.restart ? reopen_run : remove_run)(folder, request.config_text);
  };
  const Selection& selection = plan.input.selection();
  print(fmt::format("{} {} at {}, on {} x {} threads, into {}\n", problem.name, selection.case_name,
                    selection.preset, parallel::rank_count(), omp_get_max_threads(),
                    folder.string()));
  print(forecast);
  const solver::RunSummary summary = run_with_companions(plan, std::move(companions), request);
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

void warn(const std::vector<std::string>& warnings) {
  if (!parallel::is_first_rank()) return;
  for (const std::string& warning : warnings) console::warn(warning);
}

/// Says what is doubtful in the input even if it is refused, since that may be the cause.
void resolve_aloud(Plan& plan, const Problem& problem, const SetUp& set_up) {
  try {
    plan.resolve(problem, set_up);
  } catch (const InputError&) {
    warn(plan.input.warnings());
    throw;
  }
  warn(plan.input.warnings());
}

/// Resolves the plan, and finds its folder and, for a restart, its checkpoint.
solver::RunRequest prepare(Plan& plan, const Options& options, const Problem& problem,
                           const SetUp& set_up) {
  solver::RunRequest request;
  request.folder = options.out;
  if (options.out.empty()) {
    const Selection& selection = plan.input.selection();
    const std::string name =
        fmt::format("{}-{}-{}", problem.name, selection.case_name, selection.preset);
    request.folder =
        parallel::broadcast(default_folder(name, options.restart || options.overwrite));
  }
  if (!options.restart || options.help) {
    resolve_aloud(plan, problem, set_up);
    return request;
  }
  const solver::FoundCheckpoint found = solver::newest_whole_checkpoint(request.folder);
  request.checkpoint = found.path;
  Plan stored(Configuration::continuing(problem, {}, found.config));
  stored.resolve(problem, set_up);
  plan = Plan(Configuration::continuing(problem, options, found.config));
  // Before the rest is read: another case would have other keys.
  refuse_changed_physics(stored, plan);
  resolve_aloud(plan, problem, set_up);
  refuse_changed_physics(stored, plan);
  return request;
}

int carry_out(Plan& plan, const Options& options, const Problem& problem, const SetUp& set_up) {
  const solver::RunRequest request = prepare(plan, options, problem, set_up);
  if (options.help) {
    return print(fmt::format("{}\nCases:\n{}\nParameters:\n{}", options.usage,
                             list_of_cases(problem), plan.parameters().help()));
  }
  if (options.print_config) return print(plan.input.to_toml());
  if (options.print_manual) return print(plan.parameters().to_markdown());
  if (!options.export_initial.empty()) {
    if (!options.out.empty()) warn({"--out has no effect: --export-initial names its own folder."});
    std::string message;
    parallel::on_first_rank(
        [&] { message = export_initial(plan.setup, plan.config, plan.input.to_toml(), options); });
    return print(message);
  }
  parallel::require_all_launched(parallel::rank_count());
  return simulate_and_judge(problem, plan, options, plan_companions(problem, plan, set_up),
                            request);
}

int run_program(const Options& options, const Problem& problem, const SetUp& set_up) {
  if (options.version)
    return print(fmt::format("infall-{} {} ({})\n", problem.name, version(), git_commit()));
  if (options.list_cases) return print(list_of_cases(problem));
  Plan plan(Configuration::fresh(problem, options));
  try {
    return carry_out(plan, options, problem, set_up);
  } catch (const InputError& error) {
    const std::vector<std::string> slips = plan.input.likely_slips();
    if (slips.empty()) throw;
    throw InputError(fmt::format("{}. The likely cause: {}", error.what(), join(slips, " ")));
  }
}

}  // namespace

int problem_main(int argc, char** argv, const Problem& problem, const SetUp& set_up) {
  console::prepare();
  const parallel::Environment environment;
  try {
    return console::final_status(run_program(parse_options(argc, argv, problem), problem, set_up));
  } catch (const InputError& error) {
    return environment.fail(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return environment.fail("out of memory", exit_unfinished);
  } catch (const std::exception& error) {
    return environment.fail(error.what(), exit_unfinished);
  }
}

}  // namespace infall::cli
