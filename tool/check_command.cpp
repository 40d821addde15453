#include "tool/check_command.hpp"

#include <fmt/core.h>

#include "common/console.hpp"
#include "common/text.hpp"
#include "problems/verdicts.hpp"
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

int check_files(const std::string& name, GradeRequest request, const CheckOutput& output) {
  verify::require_room_for_junit(output.junit);
  take_config_from(request.files, request);
  take_config_from(request.gas_files, request);
  const Grade outcome = problems::grade_by_name(name, request);
  const int status = print_verdict(outcome.results, output);
  if (!output.json && !outcome.folder.empty())
    console::print(fmt::format("The results and figures are in {}\n", outcome.folder.string()));
  return status;
}

int check_again(const fs::path& folder, const CheckOutput& output) {
  verify::require_room_for_junit(output.junit);
  return print_verdict(problems::check_folder(folder), output);
}

}  // namespace infall::cli
