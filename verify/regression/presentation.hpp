// Changes as a table in the terminal, as overlaid curves, and as a page with both.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "verify/regression/changes.hpp"

namespace infall::verify {

struct ChangeReport {
  std::string path_a, path_b;
  std::vector<Changes> pairs{};
  std::vector<std::string> lost{};     ///< Each a sentence on a run that B lacks: a change.
  std::vector<std::string> remarks{};  ///< Each a sentence on a run that was left out.

  bool unchanged() const;
};

/// Every row for one pair; for several, a line each and the rows that changed.
std::string format_changes(const ChangeReport& report);

/// Writes comparison.html, and beside it the figure of each pair, or only of each that changed.
/// Gives the page's path. Throws as write_page() does.
std::filesystem::path write_changes(const std::filesystem::path& folder, const ChangeReport& report,
                                    bool draw_unchanged);

}  // namespace infall::verify
