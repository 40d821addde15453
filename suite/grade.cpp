#include "suite/grade.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <set>

#include "common/console.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "suite/graded_files.hpp"
#include "suite/judge.hpp"
#include "suite/own_files.hpp"
#include "verify/checks/check_table.hpp"
#include "verify/figures/figure_files.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

std::string command_line(const Problem& problem, const GradeRequest& request) {
  std::string command = fmt::format("infall check {}", problem.name);
  const auto add = [&](std::string_view option, const std::string& value) {
    if (!value.empty()) command += fmt::format("{} {}", option, quoted_for_shell(value));
  };
  add("", request.parameters.config);
  if (!request.files.empty()) command += " --sinks";
  for (const std::string& file : request.files) add("", file);
  if (!request.gas_files.empty()) command += " --gas";
  for (const std::string& file : request.gas_files) add("", file);
  add(" --case", request.parameters.case_name);
  add(" --preset", request.parameters.preset);
  for (const std::string& assignment : request.parameters.assignments) add(" --set", assignment);
  add(" --length-unit", request.length_unit);
  add(" --mass-unit", request.mass_unit);
  add(" --time-unit", request.time_unit);
  add(" --gas-units", request.gas_units);
  if (request.require_all) command += " --require-all";
  return command;
}

/// The user's keys that no check has read. Those of the solver mean nothing here, but a run's
/// config.toml is full of them, so they pass unless they look like slips. Others are errors.
std::vector<std::string> unused_keys(const Settings& given, const Parameters& parameters) {
  const std::set<std::string_view> solver_tables{"run",     "step",  "mesh",  "refinement", "gas",
                                                 "gravity", "sinks", "field", "sph"};
  const bool written_by_a_run = given.contains("run.config_version");
  const auto declared = parameters.resolved();
  std::vector<std::string> known, unused;
  known.reserve(declared.size());
  for (const auto& entry : declared) known.push_back(entry.first);
  for (const auto& entry : given) {
    const std::string& key = entry.first;
    if (declared.contains(key)) continue;
    const std::string_view table = split(key, '.').front();
    const bool is_slip = std::any_of(known.begin(), known.end(), [&](const std::string& other) {
      return edit_distance(lower_case(excerpt(key)), other) <= 2;
    });
    const bool is_ours = table == "problem" || table == "checks";
    if (is_slip || is_ours || !(written_by_a_run || solver_tables.contains(table))) {
      throw InputError(fmt::format("{} = {} (from {}) is not a parameter of these checks.\n{}",
                                   excerpt(key), entry.second.shown(), entry.second.origin,
                                   trim(wrap("They are: " + join(known, ", ") + ".", ""))));
    }
    if (!written_by_a_run || entry.second.origin == "--set") unused.push_back(key);
  }
  return unused;
}

/// runs/PROBLEM-grade, or runs/PROBLEM-grade-2 and so on; empty if none can be made.
fs::path new_folder(const Problem& problem) {
  std::error_code error;
  fs::create_directories("runs", error);
  for (int n = 1; !error || error == std::errc::file_exists; ++n) {
    fs::path folder =
        fmt::format("runs/{}-grade{}", problem.name, n == 1 ? "" : fmt::format("-{}", n));
    if (fs::create_directory(folder, error)) return folder;
  }
  console::warn(fmt::format("no results or figures are saved, since runs/ cannot be written: {}",
                            error.message()));
  return {};
}

void refuse_taken_folder(const GradeRequest& request) {
  const fs::path folder = request.out;
  if (holds_grade(folder)) {
    const fs::path config = folder / "config.toml", results = folder / "results.json";
    if (is_taken(config) && saved_config_in(config).empty()) refuse_users_file(config, "--out");
    if (is_taken(results) && !is_results_file(results)) refuse_users_file(results, "--out");
    if (request.overwrite) return;
    throw InputError(fmt::format(
        "--out {} already holds a grade; choose another folder, or give --overwrite to replace it",
        request.out));
  }
  for (const char* name : {"results.json", "config.toml", "figures", graded_history_name}) {
    if (!is_taken(folder / name)) continue;
    throw InputError(fmt::format(
        "--out {} holds {}, which is not from grading; choose another folder", request.out, name));
  }
}

fs::path make_folder(const fs::path& folder) {
  std::error_code error;
  if (fs::create_directories(folder, error); error || !can_write_in(folder)) {
    throw InputError(fmt::format("--out {}: cannot write there: {}", folder.string(),
                                 error ? error.message() : std::strerror(errno)));
  }
  fs::remove(folder / "results.json", error);
  verify::remove_figures(folder / "figures");
  return folder;
}

void fail_unmade_checks(verify::Results& results) {
  std::erase_if(results.notes, [&](const verify::Note& note) {
    if (!note.name.starts_with(verify::unmade_check)) return false;
    results.checks.push_back(verify::not_evaluated({note.name.substr(verify::unmade_check.size()),
                                                    "Every check must be made", "--require-all"},
                                                   note.text));
    return true;
  });
}

}  // namespace

bool holds_grade(const fs::path& folder) {
  // A run of version 0.1 left the history of a grade that it overwrote.
  return begins_with(folder / graded_history_name, "time,id,mass") &&
         !is_taken(folder / "history.csv") &&
         (is_results_file(folder / "results.json") ||
          !saved_config_in(folder / "config.toml").empty());
}

Grade grade(const Problem& problem, const GradeRequest& request) {
  if (!request.gas_files.empty() && !problem.scales)
    throw InputError(fmt::format("No check of {} reads the gas; leave out --gas.", problem.name));
  if (!request.out.empty()) refuse_taken_folder(request);
  // These belong to the graded run, and no solver is here to work them out again.
  const std::set<std::string> held{keys::accretion_radius, keys::density_threshold, keys::end_time,
                                   keys::box_size};
  // An export's tolerances are those of the run that Infall would have made.
  const bool is_export = fs::path(request.parameters.config).filename() == "initial_config.toml";
  Configuration input =
      Configuration::fresh(problem, request.parameters, held, is_export ? "checks" : "");
  GradedFiles files(request);
  verify::ForeignHistory& history = files.sinks;
  input.resolve([&](Parameters& p, const std::string&) {
    files.suggest(p);
    problem.declare_for_grading(p, history);
  });
  for (const std::string& warning : input.warnings()) console::warn(warning);
  const Parameters& parameters = input.parameters();
  const Selection& selection = input.selection();
  if (const auto unused = unused_keys(input.users_settings(), parameters); !unused.empty()) {
    history.notes.push_back({"remark", verify::missing, verify::missing,
                             fmt::format("No check uses {}.", excerpt(join(unused, ", ")))});
  }
  files.fit_to(problem, parameters);

  Grade outcome{{.problem = std::string(problem.name),
                 .case_name = selection.case_name,
                 .preset = selection.preset,
                 .command = command_line(problem, request),
                 .finished = true,
                 .stop_reason = files.gas ? "graded from files of gas" : "graded from sink files"},
                request.out.empty() ? new_folder(problem) : make_folder(request.out)};
  if (!outcome.folder.empty()) {
    const std::string config = input.to_toml();
    set_aside_if_edited(outcome.folder / "config.toml", config);
    write_text_file(outcome.folder / "config.toml", config);
    write_text_file(outcome.folder / graded_history_name, verify::to_csv(history));
  }
  const verify::RunFolder run(outcome.folder, parameters, std::move(history), files.label,
                              files.gas);
  evaluate(problem, run, outcome.results);
  if (request.require_all) fail_unmade_checks(outcome.results);
  if (!outcome.folder.empty()) publish(problem, run, outcome.results);
  return outcome;
}

}  // namespace infall::cli
