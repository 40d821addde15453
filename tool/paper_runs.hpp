// Finds the runs that the paper's figures need, and makes those that are missing.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "common/setting.hpp"
#include "tool/paper_recipes.hpp"
#include "verify/runs/run_tree.hpp"

namespace infall::cli {

struct RunSource {
  std::string preset = "quick";
  std::string folder = "runs";
  std::string launcher;  ///< A shell command that goes before a program, unless that runs SPH.
  bool no_run = false;
};

class PaperRuns {
 public:
  explicit PaperRuns(RunSource source) : source_(std::move(source)) {}

  /// The newest finished run with the parameters that `wanted` has today. Failing that, it goes on
  /// with a stopped one, or starts a new one. Throws InputError if there is still none, and
  /// RunError if a simulation broke off.
  const verify::FoundRun& get(const PaperRun& wanted);

  /// False if it has no finished run, and none may be made.
  bool can_get(const PaperRun& wanted) const;

 private:
  std::filesystem::path folder_for(const PaperRun& wanted) const;
  std::vector<verify::FoundRun> candidates(const PaperRun& wanted, const Settings& settings) const;
  void simulate(const PaperRun& wanted, const std::string& command,
                const std::vector<verify::FoundRun>& stopped) const;

  RunSource source_;
  std::map<std::string, verify::FoundRun> by_command_;
};

}  // namespace infall::cli
