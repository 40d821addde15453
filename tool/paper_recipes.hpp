// Which of the problems' drawings make each figure of Federrath et al. (2010).
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "verify/figures/figure.hpp"

namespace infall::cli {

/// A case at the chosen preset, with `assignments`. If they make it go wrong, `fault` names how.
struct PaperRun {
  std::string problem, case_name;
  std::string fault{};
  std::vector<std::string> assignments{};
  bool sph = false;
};

struct PaperPart {
  PaperRun run;
  std::string drawing;
  bool beside_sph = false;   ///< The drawing is one that compares the problem's two methods.
  bool is_optional = false;  ///< The figure is drawn without it, if it has no run.
};

struct PaperFigure {
  int number = 0;
  std::string caption;
  std::vector<PaperPart> parts{};
  /// Makes the figure from those of the parts, unless the first part is the figure. May throw
  /// InputError.
  std::function<verify::Figure(std::vector<verify::Figure>)> arrange{};
};

/// In order, from 1.
std::vector<PaperFigure> paper_figures();

}  // namespace infall::cli
