// `infall redraw`: saved figures in another size or style, with no need of their runs.
#pragma once

#include <string>
#include <vector>

#include "tool/figure_options.hpp"

namespace infall::cli {

struct RedrawRequest {
  std::vector<std::string> sources;  ///< Any file of a figure, or folders with figures below them.
  std::string out = "redrawn";
  FigureOptions options;
};

/// Gives the exit status.
int redraw(const RedrawRequest& request, bool json);

}  // namespace infall::cli
