#include "tool/paper_runs.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "common/console.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "tool/simulations.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using verify::FoundRun;

bool is_finished(const FoundRun& run) { return run.results && run.results->finished; }

std::string options_for(const PaperRun& wanted, const std::string& preset) {
  std::string options = fmt::format("--case {} --preset {}", wanted.case_name, preset);
  if (wanted.sph) options += " --set run.method=sph";
  for (const std::string& assignment : wanted.assignments)
    options += fmt::format(" --set {}", quoted_for_shell(assignment));
  return options;
}

}  // namespace

fs::path PaperRuns::folder_for(const PaperRun& wanted) const {
  const fs::path folder = source_.folder;
  return wanted.fault.empty() ? folder : folder / verify::shown_faults_folder;
}

/// Newest first.
std::vector<FoundRun> PaperRuns::candidates(const PaperRun& wanted,
                                            const Settings& settings) const {
  std::error_code ignored;
  std::vector<FoundRun> runs;
  for (const fs::path& folder : std::set<fs::path>{source_.folder, folder_for(wanted)}) {
    if (fs::exists(folder, ignored))
      std::ranges::copy(verify::find_runs(folder), std::back_inserter(runs));
  }
  std::erase_if(runs, [&](const FoundRun& run) {
    return !fs::exists(run.folder / "history.csv", ignored) ||
           !has_same_physics(settings, run.folder);
  });
  std::stable_sort(runs.begin(), runs.end(), [&](const FoundRun& a, const FoundRun& b) {
    return fs::last_write_time(a.folder / "history.csv", ignored) >
           fs::last_write_time(b.folder / "history.csv", ignored);
  });
  return runs;
}

void PaperRuns::simulate(const PaperRun& wanted, const std::string& command,
                         const std::vector<FoundRun>& stopped) const {
  // One with no results.json may be running now, so it is left alone.
  const auto resumable = std::find_if(stopped.begin(), stopped.end(), [](const FoundRun& run) {
    return run.results && has_checkpoint(run.folder);
  });
  const std::string variant = wanted.sph ? "sph" : wanted.fault;
  const std::string name = fmt::format("{}-{}{}{}-{}", wanted.problem, wanted.case_name,
                                       variant.empty() ? "" : "-", variant, source_.preset);
  fs::path folder = folder_for(wanted) / name;
  std::error_code ignored;
  for (int n = 2; fs::exists(folder, ignored); ++n)
    folder.replace_filename(fmt::format("{}-{}", name, n));
  const bool resume = resumable != stopped.end();
  if (resume) folder = resumable->folder;
  const std::string line =
      fmt::format("{} {} --out {}{}", wanted.sph ? "" : source_.launcher, command,
                  quoted_for_shell(folder), resume ? " --restart" : "");
  console::remark(fmt::format("Running {}", trim(line)));
  if (!wanted.fault.empty())
    console::remark(
        fmt::format("This run shows a fault ({}), and is meant to fail checks.", wanted.fault));
  const int status = std::system((line + " >&2").c_str());
  if (!WIFEXITED(status) || WEXITSTATUS(status) > exit_check_failed) {
    throw RunError(fmt::format("the run in {} did not finish; the same command goes on from there",
                               folder.string()));
  }
}

bool PaperRuns::can_get(const PaperRun& wanted) const {
  if (!source_.no_run) return true;
  const Settings config = configuration_of(
      fmt::format("{} {}", program_for(wanted.problem), options_for(wanted, source_.preset)));
  return std::ranges::any_of(candidates(wanted, config), is_finished);
}

const FoundRun& PaperRuns::get(const PaperRun& wanted) {
  const std::string options = options_for(wanted, source_.preset);
  const std::string command = fmt::format("{} {}", program_for(wanted.problem), options);
  if (by_command_.contains(command)) return by_command_.at(command);

  const Settings config = configuration_of(command);
  std::vector<FoundRun> runs = candidates(wanted, config);
  if (!source_.no_run && std::none_of(runs.begin(), runs.end(), is_finished)) {
    simulate(wanted, command, runs);
    runs = candidates(wanted, config);
  }
  const auto finished = std::find_if(runs.begin(), runs.end(), is_finished);
  if (finished == runs.end()) {
    throw InputError(fmt::format("{} has no finished run of infall-{} {}", source_.folder,
                                 wanted.problem, options));
  }
  return by_command_[command] = *finished;
}

}  // namespace infall::cli
