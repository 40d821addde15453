// A Bonnor-Ebert sphere under a constant outer pressure (Federrath et al. 2010, §3.3).
#include <memory>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/bonnor_ebert/problem.hpp"
#include "problems/bonnor_ebert/runaway.hpp"
#include "problems/bonnor_ebert/sphere.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/lane_emden.hpp"
#include "suite/problem_main.hpp"

namespace infall::problems::bonnor_ebert {
namespace {

constexpr double box_over_diameter = 1.125;

/// It ends when the Jeans length would ask for one level more than there is.
void suggest_runaway(Parameters& parameters, const Sphere& sphere) {
  refuse_sph(parameters, ", which tests the levels of the mesh; use \"amr\"");
  const RunawayTolerances declared(parameters);
  parameters.suggest(keys::end_time, 1.5 * sphere.reference_timing() * sphere.time_unit());
  const double cell = solver::finest_cell_size(parameters);
  const double length = cell * std::max(parameters.stored_number(keys::jeans_cells), 1.0);
  parameters.suggest("run.end_density",
                     constants::pi / constants::G * std::pow(sphere.sound_speed / length, 2));
  for (const char* key : {"problem.duration", "problem.threshold", "checks.mass_tolerance",
                          "checks.time_tolerance", "checks.density_tolerance"})
    parameters.without_effect(key, "the case runaway follows the centre, and forms no sink");
}

void suggest_run(Parameters& parameters, const Sphere& sphere) {
  const double box = 2 * box_over_diameter * sphere.xi_max;
  parameters.suggest(keys::box_size, box * sphere.length_unit() * Vec3{1, 1, 1});
  if (is_runaway(parameters)) return suggest_runaway(parameters, sphere);
  const auto formation = sphere.reference.formation_time();
  if (!formation) {
    parameters.suggest(keys::end_time, sphere.time_at_rest() * sphere.time_unit());
    for (const char* key : {"problem.duration", "problem.threshold", "checks.mass_tolerance",
                            "checks.time_tolerance"})
      parameters.without_effect(
          key, "with this problem.xi_max and problem.overdensity the sphere does not collapse");
    return;
  }
  parameters.without_effect(
      "checks.density_tolerance",
      "with this problem.xi_max and problem.overdensity the sphere collapses");
  const double delay =
      std::max({sphere.time_tolerance, 0.03, uses_sph(parameters) ? known_delay(parameters) : 0});
  parameters.suggest(keys::end_time,
                     ((1 + delay) * formation->value + sphere.duration) * sphere.time_unit());
  const double cells = accretion_cells(parameters);
  const double base_cell = box / std::max(parameters.stored_number(keys::base_cells), 1.0);
  const double levels = std::ceil(std::log2(cells * base_cell / sphere.xi_accretion()));
  parameters.suggest(keys::levels, levels > 0 ? static_cast<int>(levels) : 0);
  if (parameters.stored_number(keys::levels) != std::max(levels, 0.0))
    parameters.without_effect("problem.accretion_cells", "mesh.levels overrides it");
  if (uses_sph(parameters) && parameters.stored_number(keys::particles) > 0)
    parameters.without_effect("problem.accretion_cells", "in SPH sph.particles overrides it");
  parameters.without_effect(
      keys::accretion_cells,
      "sinks.accretion_radius overrides it, and here follows problem.threshold; "
      "problem.accretion_cells sets how many cells span it");
  parameters.suggest(keys::accretion_radius, sphere.xi_accretion() * sphere.length_unit());
  parameters.suggest(keys::density_threshold, sphere.threshold * sphere.density);
}

solver::Setup set_up(Parameters& parameters, const std::string& case_name) {
  if (!uses_sph(parameters) && case_name != "subcritical")
    suggest_sharp_tolerances(parameters, parameters.stored_number(keys::base_cells));
  const Sphere sphere(parameters);
  suggest_run(parameters, sphere);
  const auto profile = std::make_shared<const reference::LaneEmden>();
  const double unit = sphere.length_unit(), xi_max = sphere.xi_max, c = sphere.sound_speed;
  const double centre_density = sphere.overdensity * sphere.density;
  const double mass = sphere.reference.cloud_mass();

  // The hot gas rests in the cloud's field, so that the pressure on the cloud is the one intended.
  const solver::GasState edge =
      solver::hot_surroundings(centre_density * profile->density(xi_max), c);
  const auto hot = [=](double xi) {
    const double thinning =
        std::exp(mass * (1 / xi - 1 / xi_max) * c * c * edge.density / edge.pressure);
    return solver::GasState{thinning * edge.density, {}, thinning * edge.pressure};
  };
  const auto state_at = [=](const Vec3& x) {
    const double xi = norm(x) / unit;
    if (xi >= xi_max) return hot(xi);
    const double density = centre_density * profile->density(xi);
    return solver::GasState{density, {}, c * c * density};
  };

  solver::Setup setup;
  setup.sound_speed = c;
  setup.cloud_radius = xi_max * unit;
  setup.ambient = hot(1.26 * box_over_diameter * xi_max);  // where 1/r has its mean over a face
  setup.gas = [=](const Vec3& centre, double size) {
    return solver::cell_mean_of_sphere(state_at, centre, size, xi_max * unit);
  };
  return setup;
}

}  // namespace
}  // namespace infall::problems::bonnor_ebert

int main(int argc, char** argv) {
  using namespace infall::problems::bonnor_ebert;
  return infall::cli::problem_main(argc, argv, problem(), set_up);
}
