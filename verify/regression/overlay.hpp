// The histories of several runs in one figure.
#pragma once

#include <string>
#include <vector>

#include "verify/figures/figure.hpp"
#include "verify/regression/record.hpp"

namespace infall::verify {

struct Overlaid {
  const Record* record;
  std::string label;
  Style style;
  int colour;
  std::string name{};  ///< As Series::name.
};

/// Leaves out the curves that are flat and the same in all, as the gas is around an orbit.
Figure overlay(const std::vector<Overlaid>& runs);

}  // namespace infall::verify
