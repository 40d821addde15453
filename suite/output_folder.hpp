// Where a run goes, and what may be there already.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace infall::cli {

/// runs/NAME, or runs/NAME-2 and so on: the first that is free, or else the last that is taken.
std::filesystem::path default_folder(const std::string& name, bool taken);

/// Makes the folder. Throws InputError if it cannot be written, if it holds a run and
/// `may_hold_run` is false, or if a file that Infall did not write is in the way of the run or of
/// its companions.
void prepare_folder(const std::filesystem::path& folder, const std::vector<std::string>& companions,
                    const std::string& config, bool may_hold_run);

/// Removes what Infall wrote of a run, its companions and its figures, and no other file.
void remove_run(const std::filesystem::path& folder, const std::string& next_config);

/// Clears the way for a restart: the verdict goes, and an edited config.toml is set aside.
void reopen_run(const std::filesystem::path& folder, const std::string& next_config);

}  // namespace infall::cli
