// The case runaway: with no sink, the sphere's centre approaches the similarity solution of Larson
// and Penston through one level of the mesh after another.
#pragma once

#include "common/keys.hpp"
#include "problems/bonnor_ebert/sphere.hpp"
#include "suite/problem.hpp"

namespace infall::problems::bonnor_ebert {

inline bool is_runaway(const Parameters& parameters) {
  return parameters.stored_text(keys::case_name) == "runaway";
}

struct RunawayTolerances {
  /// Declares and reads them, in `checks.*`.
  explicit RunawayTolerances(Parameters& parameters);

  double pace = 0, density = 0, velocity = 0;
};

void check_runaway(const Sphere& sphere, const verify::RunFolder& run, cli::Verdict& verdict);
verify::Figure runaway_figure(const Sphere& sphere, const verify::RunFolder& run);

}  // namespace infall::problems::bonnor_ebert
