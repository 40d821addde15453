// Where a run goes, and what may be there already.
#pragma once

#include <filesystem>
#include <string>

namespace infall::cli {

/// runs/NAME, or runs/NAME-2 and so on: the first that is free, or else the last that is taken.
std::filesystem::path default_folder(const std::string& name, bool taken);

/// Makes the folder and tries writing to it. Throws InputError if that fails, or if it holds a run
/// and `may_hold_run` is false.
void prepare_folder(const std::filesystem::path& folder, bool may_hold_run);

/// Removes the files that a run and its companions write, and no others.
void remove_run(const std::filesystem::path& folder);

}  // namespace infall::cli
