#include "problems/catalogue.hpp"

#include "problems/sis_shu/problem.hpp"

namespace infall::problems {

std::vector<cli::Problem> catalogue() { return {sis_shu::problem()}; }

}  // namespace infall::problems
