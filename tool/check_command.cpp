#include "tool/check_command.hpp"

#include <fmt/core.h>

#include "common/console.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "problems/catalogue.hpp"
#include "suite/judge.hpp"
#include "verify/report/junit.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

int print_verdict(const verify::Results& results, const CheckOutput& output) {
  console::print(output.json ? verify::to_json(results)
                             : verify::format_checks(results.checks, results.notes));
  const std::string name = fmt::format("{}.{}", results.problem, results.case_name);
  verify::write_junit(output.junit, {verify::test_suite({.name = name, .results = results})});
  return results.passed() ? exit_passed : exit_check_failed;
}

/// --sinks and --gas take every word up to the next option, CONFIG.toml included.
void take_config_from(std::vector<std::string>& files, GradeRequest& request) {
  std::erase_if(files, [&](const std::string& file) {
    if (!lower_case(file).ends_with(".toml")) return false;
    if (!request.parameters.config.empty()) {
      throw InputError(fmt::format("there are two files of parameters, {} and {}; give one",
                                   request.parameters.config, file));
    }
    request.parameters.config = file;
    return true;
  });
}

}  // namespace

std::string gradable_problems() {
  std::vector<std::string> names;
  for (const Problem& problem : problems::catalogue()) {
    if (problem.declare_for_grading) names.emplace_back(problem.name);
  }
  return join(names, ", ");
}

int check_files(const std::string& name, GradeRequest request, const CheckOutput& output) {
  verify::require_room_for_junit(output.junit);
  take_config_from(request.files, request);
  take_config_from(request.gas_files, request);
  for (const Problem& problem : problems::catalogue()) {
    if (problem.name != name || !problem.declare_for_grading) continue;
    const Grade outcome = grade(problem, request);
    const int status = print_verdict(outcome.results, output);
    if (!output.json && !outcome.folder.empty())
      console::print(fmt::format("The results and figures are in {}\n", outcome.folder.string()));
    return status;
  }
  throw InputError(fmt::format("Files can be graded for {}, but not for \"{}\"",
                               gradable_problems(), excerpt(name)));
}

int check_again(const fs::path& folder, const CheckOutput& output) {
  verify::require_room_for_junit(output.junit);
  if (!fs::exists(folder / "results.json")) {
    throw InputError(
        fmt::format("{} has no results.json: it is not the folder of a run, or the run "
                    "has not stopped. To grade another code's run, name one of {} and give --sinks",
                    folder.string(), gradable_problems()));
  }
  verify::Results results = verify::read_results(folder / "results.json");
  if (holds_grade(folder)) {
    throw InputError(fmt::format("{} holds a grade of other files, not a run. To repeat it: {}",
                                 folder.string(), results.command));
  }
  for (const Problem& problem : problems::catalogue()) {
    if (problem.name != results.problem) continue;
    if (can_write_in(folder)) {
      judge(problem, folder, results);
    } else {
      evaluate(problem, verify::RunFolder(folder), results);
      console::warn(
          fmt::format("{} cannot be written, so its results.json and its figures stay as they are.",
                      folder.string()));
    }
    return print_verdict(results, output);
  }
  throw InputError(fmt::format("{} is a run of \"{}\", which this program has no checks for",
                               folder.string(), results.problem));
}

}  // namespace infall::cli
