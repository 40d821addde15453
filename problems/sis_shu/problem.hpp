#pragma once

#include "cli/problem.hpp"

namespace infall::problems::sis_shu {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"sis-shu", "The collapse of a singular isothermal sphere, against Shu (1977)", presets,
          check, figures};
}

}  // namespace infall::problems::sis_shu
