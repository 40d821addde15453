// What `infall check` and Python's infall.check do, for whichever problem is named.
#pragma once

#include <filesystem>
#include <string>

#include "suite/grade.hpp"

namespace infall::problems {

/// As in "orbits, sis-shu".
std::string gradable_problems();

/// Grades another code's files. Throws InputError.
cli::Grade grade_by_name(const std::string& name, const cli::GradeRequest& request);

/// Checks a finished run of ours again, and renews its results.json and figures if the folder can
/// be written. Throws InputError.
verify::Results check_folder(const std::filesystem::path& folder);

}  // namespace infall::problems
