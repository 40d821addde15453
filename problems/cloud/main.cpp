// A user's own cloud: a sphere from parameters, gas from a file, or driven turbulence.
#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/cloud/problem.hpp"
#include "problems/cloud/start.hpp"
#include "suite/problem_main.hpp"

namespace infall::problems::cloud {

double end_time_of(Parameters parameters) { return solver::read_run_config(parameters).end_time; }

solver::Domain domain_of(Parameters parameters) { return solver::read_domain(parameters); }

std::vector<double> collapse_snapshots(const Parameters& parameters, double start) {
  const double end = end_time_of(parameters);
  std::vector<double> times;
  for (const double share : {0.4, 0.65, 0.8, 0.9}) {
    if (end > start) times.push_back(std::lerp(start, end, share));
  }
  return times;
}

void warn_if_unresolved(Parameters& parameters, double density, double sound_speed) {
  Parameters copy = parameters;
  const solver::Domain domain = solver::read_domain(copy);
  const solver::SinkConfig sinks = solver::read_sink_config(copy, domain, sound_speed);
  constexpr double least_contrast = 4;
  if (!sinks.creation || sinks.density_threshold > least_contrast * density) return;
  const double more = std::ceil(std::log2(least_contrast * density / sinks.density_threshold) / 2);
  parameters.warn(fmt::format(
      "sinks.density_threshold is only {:.2g} times the cloud's density, so the Jeans length is "
      "hardly resolved from the start. By default it rises fourfold with each level; try "
      "mesh.levels = {}.",
      sinks.density_threshold / density, domain.finest_depth - domain.base_depth + more));
}

std::string in_years(double time) {
  return fmt::format("{:.4g} kyr", time / constants::year / 1e3);
}

std::string in_length_units(double length) {
  return fmt::format("{:.4g} cm = {:.4g} pc", length, length / constants::parsec);
}

}  // namespace infall::problems::cloud

int main(int argc, char** argv) {
  using namespace infall::problems::cloud;
  return infall::cli::problem_main(argc, argv, problem(),
                                   [](infall::Parameters& parameters, const std::string& name) {
                                     return (name == "core"   ? start_core
                                             : name == "file" ? start_file
                                                              : start_driven_box)(parameters);
                                   });
}
