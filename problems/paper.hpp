// Which of the problems' drawings make each figure of Federrath et al. (2010).
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "verify/figure.hpp"

namespace infall::problems {

/// A case at the chosen preset or, with `assignments`, a variant of it that shows a fault.
struct PaperRun {
  std::string problem, case_name;
  std::string variant{};
  std::vector<std::string> assignments{};
};

struct PaperPart {
  PaperRun run;
  std::string drawing;
};

struct PaperFigure {
  int number = 0;
  std::string caption;
  std::vector<PaperPart> parts{};  ///< None if Infall cannot make the figure.
  /// Makes the figure from those of the parts, unless the first part is the figure. May throw
  /// InputError.
  std::function<verify::Figure(std::vector<verify::Figure>)> arrange{};
  std::string lack{};  ///< What the paper shows and this does not.
};

/// In order, from 1.
std::vector<PaperFigure> paper_figures();

}  // namespace infall::problems
