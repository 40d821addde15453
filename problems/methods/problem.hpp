#pragma once

#include "cli/problem.hpp"

namespace infall::problems::methods {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);
std::vector<cli::Companion> companions(const Parameters& resolved);

inline cli::Problem problem() {
  return {"methods", "Each numerical method alone, against exact solutions",
          presets,   check,
          figures,   companions};
}

}  // namespace infall::problems::methods
