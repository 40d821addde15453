#include "problems/verdicts.hpp"

#include <fmt/core.h>

#include "common/console.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "problems/catalogue.hpp"
#include "suite/judge.hpp"

namespace infall::problems {

std::string gradable_problems() {
  std::vector<std::string> names;
  for (const cli::Problem& problem : catalogue()) {
    if (problem.declare_for_grading) names.emplace_back(problem.name);
  }
  return join(names, ", ");
}

cli::Grade grade_by_name(const std::string& name, const cli::GradeRequest& request) {
  const cli::Problem* problem = find_problem(name);
  if (problem == nullptr || !problem->declare_for_grading) {
    throw InputError(fmt::format("Files can be graded for {}, but not for \"{}\"",
                                 gradable_problems(), excerpt(name)));
  }
  return cli::grade(*problem, request);
}

verify::Results check_folder(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / "results.json")) {
    throw InputError(
        fmt::format("{} has no results.json: it is not the folder of a run, or the run "
                    "has not stopped. To grade another code's run, name one of {} and give --sinks",
                    folder.string(), gradable_problems()));
  }
  verify::Results results = verify::read_results(folder / "results.json");
  if (cli::holds_grade(folder)) {
    throw InputError(fmt::format("{} holds a grade of other files, not a run. To repeat it: {}",
                                 folder.string(), results.command));
  }
  const cli::Problem* problem = find_problem(results.problem);
  if (problem == nullptr) {
    throw InputError(fmt::format("{} is a run of \"{}\", which this program has no checks for",
                                 folder.string(), results.problem));
  }
  if (can_write_in(folder)) {
    cli::judge(*problem, folder, results);
  } else {
    cli::evaluate(*problem, verify::RunFolder(folder), results);
    console::warn(
        fmt::format("{} cannot be written, so its results.json and its figures stay as they are.",
                    folder.string()));
  }
  return results;
}

}  // namespace infall::problems
