// What built this program, for --version and for the provenance of results.
#pragma once

#include <string>

namespace infall {

std::string version();

/// Twelve digits, then "-modified" if tracked files differed from it; "unknown" outside git.
std::string git_commit();

/// As in "GNU 12.2.0".
std::string compiler();

}  // namespace infall
