#pragma once

#include "cli/problem.hpp"

namespace infall::problems::cluster {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"cluster", "A turbulent cloud that forms a star cluster", presets, check, figures};
}

}  // namespace infall::problems::cluster
