#include "suite/output_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/error.hpp"
#include "common/files.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/io/files.hpp"
#include "suite/grade.hpp"
#include "suite/own_files.hpp"
#include "suite/problem.hpp"
#include "verify/figures/figure_files.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

/// The files in a folder that have the names of a run's, by who wrote them.
struct RunFiles {
  std::vector<fs::path> own, users;

  explicit RunFiles(const fs::path& folder) {
    const auto sort = [&](const fs::path& file, bool is_own) {
      if (is_taken(file)) (is_own ? own : users).push_back(file);
    };
    const fs::path config = folder / "config.toml", history = folder / "history.csv",
                   sinks = folder / "sinks.csv", results = folder / "results.json";
    const std::string config_text = saved_config_in(config);
    const auto& headers = solver::Histories::headers;
    const bool has_begun = is_unedited_config(config_text) || begins_with(history, headers[0]) ||
                           is_results_file(results) ||
                           !solver::newest_stored_config(folder).empty();
    // A kill or a full disk leaves files that are empty or cut short.
    const auto is_history = [&](const fs::path& file, std::string_view header) {
      std::error_code ignored;
      return has_begun && fs::is_regular_file(file, ignored) &&
             header.starts_with(first_bytes(file, header.size()));
    };
    sort(config, has_begun && !config_text.empty());
    sort(history, is_history(history, headers[0]));
    sort(sinks, is_history(sinks, headers[1]));
    sort(results, is_results_file(results) || is_history(results, "{\n  \"format_version\": "));
    if (holds_grade(folder)) own.push_back(folder / graded_history_name);
    for (const auto& file : solver::numbered_files(folder, "snapshot"))
      sort(file.second, solver::is_own_numbered_file(file.second, has_begun));
    // A user's checkpoint is not in the way, since ours take the numbers after it.
    for (const auto& file : solver::numbered_files(folder, "checkpoint")) {
      if (solver::is_own_numbered_file(file.second, has_begun)) own.push_back(file.second);
    }
  }
};

/// The same run, killed before its first checkpoint, can neither go on nor have anything to lose.
bool never_began(const fs::path& folder, const RunFiles& files, const std::string& config) {
  const std::string history = first_bytes(folder / "history.csv", 1 << 16);
  return std::ranges::count(history, '\n') <= 2 &&
         std::ranges::all_of(files.own, [&](const fs::path& file) {
           const fs::path name = file.filename();
           return name == "history.csv" || name == "sinks.csv" || name == "snapshot_0000.h5" ||
                  (name == "config.toml" && saved_config_in(file) == config);
         });
}

/// A companion has no verdict of its own, so a folder with one is a run that the user put there.
bool is_companion(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_directory(fs::symlink_status(folder, ignored)) &&
         !is_taken(folder / "results.json");
}

std::vector<fs::path> companions_of_run(const fs::path& folder) {
  std::vector<fs::path> folders;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(companions_folder(folder), ignored)) {
    if (is_companion(entry.path()) && !RunFiles(entry.path()).own.empty())
      folders.push_back(entry.path());
  }
  return folders;
}

}  // namespace

fs::path default_folder(const std::string& name, bool taken) {
  const auto numbered = [&](int n) {
    return fs::path("runs") / (n == 1 ? name : fmt::format("{}-{}", name, n));
  };
  int free = 1;
  while (is_taken(numbered(free))) ++free;
  return numbered(taken && free > 1 ? free - 1 : free);
}

void prepare_folder(const fs::path& folder, const std::vector<std::string>& companions,
                    const std::string& config, bool may_hold_run) {
  const RunFiles files(folder);
  if (!files.users.empty()) refuse_users_file(files.users.front(), "--out");
  for (const std::string& name : companions) {
    const fs::path other = companions_folder(folder) / name;
    if (is_taken(other / "results.json")) refuse_users_file(other, "--out");
    if (const auto users = RunFiles(other).users; !users.empty())
      refuse_users_file(users.front(), "--out");
  }
  std::vector<fs::path> earlier =
      never_began(folder, files, config) ? companions_of_run(folder) : files.own;
  if (!earlier.empty() && !may_hold_run) {
    throw InputError(
        fmt::format("--out {} already holds a run ({}); choose another folder, or give "
                    "--restart to continue it or --overwrite to replace it",
                    folder.string(), earlier.front().lexically_relative(folder).string()));
  }
  std::error_code error;
  fs::create_directories(folder, error);
  if (error || !can_write_in(folder)) {
    throw InputError(fmt::format("--out {}: cannot write there: {}", folder.string(),
                                 error ? error.message() : std::strerror(errno)));
  }
}

void remove_run(const fs::path& folder, const std::string& next_config) {
  const RunFiles files(folder);
  if (!files.own.empty()) {
    set_aside_if_edited(folder / "config.toml", next_config, solver::newest_stored_config(folder));
    verify::remove_figures(folder / "figures");
  }
  // In reverse, so that if this is cut short the rest can still be told for ours.
  for (auto file = files.own.rbegin(); file != files.own.rend(); ++file)
    solver::remove_with_link(*file);
  std::error_code ignored;  // a folder that holds anything else stays
  const std::vector<fs::path> companions = companions_of_run(folder);
  for (const fs::path& companion : companions) {
    remove_run(companion, "");
    solver::remove_partial_files(companion);
    fs::remove(companion, ignored);
  }
  if (!companions.empty() &&
      fs::is_directory(fs::symlink_status(companions_folder(folder), ignored)))
    fs::remove(companions_folder(folder), ignored);
}

void reopen_run(const fs::path& folder, const std::string& next_config) {
  set_aside_if_edited(folder / "config.toml", next_config, solver::newest_stored_config(folder));
  fs::remove(folder / "results.json");  // a verdict must not outlive the files that it was on
}

}  // namespace infall::cli
