#pragma once

#include "suite/problem.hpp"

namespace infall::problems::boss_bodenheimer {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);
void declare_for_grading(Parameters& parameters, const verify::ForeignHistory& history);
verify::ProblemScales scales(Parameters& parameters);

inline cli::Problem problem() {
  return {"boss-bodenheimer",
          "A rotating core that breaks into a binary (Boss & Bodenheimer 1979)",
          presets,
          check,
          figures,
          {},
          declare_for_grading,
          scales};
}

}  // namespace infall::problems::boss_bodenheimer
