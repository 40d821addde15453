#include "problems/catalogue.hpp"

#include "problems/accretion/problem.hpp"
#include "problems/bonnor_ebert/problem.hpp"
#include "problems/boss_bodenheimer/problem.hpp"
#include "problems/cloud/problem.hpp"
#include "problems/cluster/problem.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/methods/problem.hpp"
#include "problems/orbits/problem.hpp"
#include "problems/sis_shu/problem.hpp"

namespace infall::problems {

std::vector<cli::Problem> catalogue() {
  return {accretion::problem(), bonnor_ebert::problem(), boss_bodenheimer::problem(),
          cloud::problem(),     cluster::problem(),      magnetised::problem(),
          methods::problem(),   orbits::problem(),       sis_shu::problem()};
}

const cli::Problem* find_problem(std::string_view name) {
  static const std::vector<cli::Problem> all = catalogue();
  for (const cli::Problem& problem : all) {
    if (problem.name == name) return &problem;
  }
  return nullptr;
}

const cli::MethodComparer* find_method_comparer(std::string_view name) {
  return name == cluster::problem().name ? &cluster::method_comparer : nullptr;
}

}  // namespace infall::problems
