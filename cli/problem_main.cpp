#include "cli/problem_main.hpp"

#include <fmt/core.h>
#include <omp.h>

#include "cli/companions.hpp"
#include "cli/export_initial.hpp"
#include "cli/judge.hpp"
#include "cli/options.hpp"
#include "cli/output_folder.hpp"
#include "cli/plan.hpp"
#include "solver/evolve/run.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/io/files.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using Stop = solver::RunSummary::Stop;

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
  const solver::FolderLock lock(folder);
  request.config_text = plan.parameters.to_toml();
  request.before_writing = [&] {
    if (options.overwrite) remove_run(folder);
    fs::remove(folder / "results.json");  // a verdict must not outlive the files that it was on
  };
  print(fmt::format("{} {} at {}, on {} x {} threads, into {}\n", problem.name, plan.case_name,
                    plan.preset, parallel::rank_count(), omp_get_max_threads(), folder.string()));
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
  if (!options.export_initial.empty()) {
    parallel::on_first_rank([&] {
      export_initial(plan.setup, plan.config.domain, plan.parameters.to_toml(),
                     options.export_initial, options.overwrite);
    });
    return print(fmt::format("Wrote the initial state to {}\n", options.export_initial));
  }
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
