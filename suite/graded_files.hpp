// Reading the files that `infall check PROBLEM` is given. Everything here throws InputError.
#pragma once

#include <memory>

#include "suite/grade.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::cli {

struct GradedFiles {
  explicit GradedFiles(const GradeRequest& request);

  /// The defaults that the gas implies. Call it before the problem declares its keys.
  void suggest(Parameters& parameters) const;
  /// Checks the gas's units, and moves gas and sinks to the problem's origin.
  void fit_to(const Problem& problem, const Parameters& resolved);

  verify::ForeignHistory sinks;
  std::shared_ptr<verify::ForeignGas> gas;  ///< null if none is given
  std::string label;                        ///< for legends
};

}  // namespace infall::cli
