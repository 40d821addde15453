#include "cli/check_command.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <set>

#include "cli/judge.hpp"
#include "problems/catalogue.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

int check_again(const fs::path& folder, bool json) {
  if (!fs::exists(folder / "results.json")) {
    throw InputError(
        fmt::format("{} has no results.json: it is not the folder of a run, or the run "
                    "has not stopped",
                    folder.string()));
  }
  verify::Results results = verify::read_results(folder / "results.json");
  for (const Problem& problem : problems::catalogue()) {
    if (problem.name != results.problem) continue;
    judge(problem, folder, results);
    fmt::print("{}", json ? verify::to_json(results)
                          : verify::format_checks(results.checks, results.notes));
    return results.passed() ? exit_passed : exit_check_failed;
  }
  throw InputError(fmt::format("{} is a run of \"{}\", which this program has no checks for",
                               folder.string(), results.problem));
}

int summarise(const fs::path& root) {
  std::set<fs::path> files;
  std::error_code ignored;
  for (const auto& entry : fs::recursive_directory_iterator(root, ignored)) {
    if (entry.path().filename() == "results.json") files.insert(entry.path());
  }
  if (files.empty())
    throw InputError(fmt::format("there is no finished run below {}", root.string()));
  std::vector<verify::Check> checks;
  for (const fs::path& file : files) {
    verify::Results results = verify::read_results(file);
    if (results.checks.empty() || !results.finished) {
      results.checks.push_back(
          verify::not_evaluated({"finished and checked", "", ""}, results.stop_reason));
    }
    for (verify::Check& check : results.checks) {
      check.name = fmt::format("{} {}: {}", results.problem, results.case_name, check.name);
      checks.push_back(check);
    }
  }
  fmt::print("{}", verify::format_checks(checks));
  return verify::all_passed(checks) ? exit_passed : exit_check_failed;
}

}  // namespace

void add_check_commands(CLI::App& app, int& status) {
  const auto folder = std::make_shared<std::string>();
  CLI::App* check =
      app.add_subcommand("check", "Check a finished run again, and redraw its figures");
  check->add_option("DIR", *folder, "The run's folder")->required();
  const CLI::Option* json =
      check->add_flag("--json")->description("Print the content of results.json");
  check->callback([=, &status] { status = check_again(*folder, json->count() > 0); });

  CLI::App* summary = app.add_subcommand("summary", "Print one table of the checks of many runs");
  summary->add_option("DIR", *folder, "A folder with runs below it")->required();
  summary->callback([=, &status] { status = summarise(*folder); });
}

}  // namespace infall::cli
