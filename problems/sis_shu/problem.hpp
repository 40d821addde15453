#pragma once

#include "suite/problem.hpp"

namespace infall::problems::sis_shu {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);
void declare_for_grading(Parameters& parameters, const verify::ForeignHistory& history);
verify::ProblemScales scales(Parameters& parameters);

inline cli::Problem problem() {
  return {.name = "sis-shu",
          .summary = "The collapse of a singular isothermal sphere, against Shu (1977)",
          .presets = presets,
          .check = check,
          .figures = figures,
          .declare_for_grading = declare_for_grading,
          .scales = scales};
}

}  // namespace infall::problems::sis_shu
