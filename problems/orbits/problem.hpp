#pragma once

#include "cli/problem.hpp"

namespace infall::problems::orbits {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"orbits", "Sinks in orbit around each other and within a fixed cloud", presets, check,
          figures};
}

}  // namespace infall::problems::orbits
