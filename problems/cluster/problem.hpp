#pragma once

#include "problems/cluster/cloud.hpp"
#include "suite/method_comparison.hpp"

namespace infall::problems::cluster {

extern const char* const presets;
cli::Verdict check(const verify::RunFolder& run);
std::vector<cli::Drawing> figures(const verify::RunFolder& run);
void declare_for_grading(Parameters& parameters, const verify::ForeignHistory& history);
verify::ProblemScales scales(Parameters& parameters);
std::vector<cli::Companion> companions(const Parameters& config);

extern const cli::MethodComparer method_comparer;

/// These two read the companion run.
void check_against_all_checks(const Cloud& cloud, const verify::RunFolder& run,
                              cli::Verdict& verdict);
verify::Figure comparison(const Cloud& cloud, const verify::RunFolder& run);

inline cli::Problem problem() {
  return {"cluster",
          "A turbulent cloud that forms a star cluster",
          presets,
          check,
          figures,
          companions,
          declare_for_grading,
          scales};
}

}  // namespace infall::problems::cluster
