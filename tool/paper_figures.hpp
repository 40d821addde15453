// `infall figures`: the paper's figures under the paper's numbers.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tool/figure_options.hpp"
#include "tool/paper_runs.hpp"

namespace infall::cli {

struct FigureRequest {
  std::vector<int> numbers;  ///< All, if empty.
  RunSource source;
  std::string out;
  FigureOptions options;
};

struct FigureOutcome {
  int number = 0;
  std::string caption{};
  std::string name{};    ///< Of its files; empty if it was not drawn.
  std::string remark{};  ///< Which of its runs failed or are missing, or why it was not drawn.
  bool failed = false;   ///< It could have been drawn, and was not.
};

struct PaperFigures {
  std::filesystem::path page;
  std::vector<FigureOutcome> figures;
};

/// A figure that cannot be drawn does not stop the rest. A simulation that breaks off does, with a
/// RunError.
PaperFigures make_paper_figures(const FigureRequest& request);

}  // namespace infall::cli
