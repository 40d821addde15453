#pragma once

#include "cli/problem.hpp"

namespace infall::problems::bonnor_ebert {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"bonnor-ebert", "The collapse of a Bonnor-Ebert sphere, against a spherical calculation",
          presets, check, figures};
}

}  // namespace infall::problems::bonnor_ebert
