// The runs below a folder, and the commands that made them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "verify/results.hpp"

namespace infall::verify {

struct FoundRun {
  std::filesystem::path folder{};
  std::string
      name{};  ///< Its path from where the search began, or its own name if that was itself.
  std::optional<Results> results{};
  std::string trouble{};  ///< Why there are no results.

  bool passed() const { return results && results->passed(); }
  /// Why it has no verdict; empty if it finished and was checked.
  std::string why_unverified() const;
};

/// In order of path, `root` included and companions left out. A run that was killed, or whose
/// results cannot be read, is listed too. Throws InputError if `root` is no folder.
std::vector<FoundRun> find_runs(const std::filesystem::path& root);

/// Whether the command gave a case and a preset, and no parameter of its own.
bool is_plain_preset(const Results& results);

/// A shell command that does the run again, into a new folder.
std::string repeat_command(const FoundRun& run);

}  // namespace infall::verify
