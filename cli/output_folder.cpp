#include "cli/output_folder.hpp"

#include <fmt/core.h>

#include <vector>

#include "cli/judge.hpp"
#include "common/error.hpp"
#include "common/text_file.hpp"
#include "solver/io/files.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> companions_of_run(const fs::path& folder) {
  std::vector<fs::path> folders;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(companions_folder(folder), ignored)) {
    if (entry.is_directory(ignored) && !entry.is_symlink(ignored)) folders.push_back(entry.path());
  }
  return folders;
}

std::vector<fs::path> files_of_run(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const char* name : {"config.toml", "history.csv", "sinks.csv", "results.json"}) {
    if (fs::exists(folder / name, ignored)) files.push_back(folder / name);
  }
  for (const char* kind : {"snapshot", "checkpoint"}) {
    for (const auto& file : solver::numbered_files(folder, kind)) files.push_back(file.second);
  }
  for (const fs::path& companion : companions_of_run(folder)) {
    for (const fs::path& file : files_of_run(companion)) files.push_back(file);
  }
  return files;
}

}  // namespace

fs::path default_folder(const std::string& name, bool taken) {
  const auto numbered = [&](int n) {
    return fs::path("runs") / (n == 1 ? name : fmt::format("{}-{}", name, n));
  };
  std::error_code ignored;
  int free = 1;
  while (fs::exists(numbered(free), ignored)) ++free;
  return numbered(taken && free > 1 ? free - 1 : free);
}

void prepare_folder(const fs::path& folder, bool may_hold_run) {
  if (const auto files = files_of_run(folder); !files.empty() && !may_hold_run) {
    throw InputError(
        fmt::format("--out {} already holds a run ({}); choose another folder, or give "
                    "--restart to continue it or --overwrite to replace it",
                    folder.string(), files.front().lexically_relative(folder).string()));
  }
  try {
    fs::create_directories(folder);
    write_text_file(folder / ".write-test", "\n");
    fs::remove(folder / ".write-test");
  } catch (const fs::filesystem_error& error) {
    throw InputError(
        fmt::format("--out {}: cannot write there: {}", folder.string(), error.code().message()));
  } catch (const RunError& error) {
    throw InputError(fmt::format("--out {}: {}", folder.string(), error.what()));
  }
}

void remove_run(const fs::path& folder) {
  for (const fs::path& file : files_of_run(folder)) fs::remove(file);
  std::error_code ignored;  // a folder that holds anything else stays
  for (const fs::path& companion : companions_of_run(folder)) fs::remove(companion, ignored);
  if (fs::is_directory(fs::symlink_status(companions_folder(folder), ignored)))
    fs::remove(companions_folder(folder), ignored);
  remove_figures(folder);
}

}  // namespace infall::cli
