#pragma once

#include "suite/problem.hpp"

namespace infall::problems::bonnor_ebert {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);
std::vector<cli::Companion> companions(const Parameters& resolved);
void declare_for_grading(Parameters& parameters, const verify::ForeignHistory& history);
verify::ProblemScales scales(Parameters& parameters);

inline cli::Problem problem() {
  return {.name = "bonnor-ebert",
          .summary = "The collapse of a Bonnor-Ebert sphere, against a spherical calculation",
          .presets = presets,
          .check = check,
          .figures = figures,
          .companions = companions,
          .declare_for_grading = declare_for_grading,
          .scales = scales};
}

}  // namespace infall::problems::bonnor_ebert
