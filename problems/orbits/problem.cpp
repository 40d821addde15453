#include "problems/orbits/problem.hpp"

#include "problems/orbits/kepler.hpp"
#include "problems/orbits/oscillation.hpp"
#include "problems/orbits/static_sphere.hpp"

namespace infall::problems::orbits {

cli::Verdict check(const verify::RunFolder& run) {
  const std::string name = run.config().stored_text("run.case");
  if (name == "static-sphere") return check_static_sphere(run);
  return name == "oscillation" ? check_oscillation(run) : check_kepler(run);
}

std::vector<cli::Drawing> figures(const verify::RunFolder& run) {
  const std::string name = run.config().stored_text("run.case");
  if (name == "static-sphere") return static_sphere_figures(run);
  return name == "oscillation" ? oscillation_figures(run) : kepler_figures(run);
}

}  // namespace infall::problems::orbits
