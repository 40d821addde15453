// A uniform, turbulent cloud in hot surroundings (Federrath et al. 2010, §4.2).
#include "common/keys.hpp"
#include "problems/cluster/problem.hpp"
#include "suite/problem_main.hpp"

namespace infall::problems::cluster {
namespace {

solver::Setup set_up(Parameters& parameters, const std::string&) {
  const Cloud cloud(parameters);
  parameters.suggest(keys::box_size, cloud.box_side() * Vec3{1, 1, 1});

  solver::Setup setup;
  setup.sound_speed = cloud.sound_speed;
  setup.cloud_radius = cloud.radius;
  setup.ambient = solver::hot_surroundings(cloud.density(), cloud.sound_speed);
  setup.gas = [cloud, hot = setup.ambient,
               velocity = lazy_turbulence(
                   cloud.eddies, {cloud.radius, cloud.box_side(), cloud.velocity_dispersion})](
                  const Vec3& centre, double size) {
    const solver::GasState cold{cloud.density(), {}, hot.pressure};
    solver::GasState gas = solver::cell_mean_of_sphere(
        [&](const Vec3& r) { return norm(r) < cloud.radius ? cold : hot; }, centre, size,
        cloud.radius);
    gas.velocity = velocity(centre, size);
    return gas;
  };
  cloud.field.thread(setup);
  return setup;
}

}  // namespace
}  // namespace infall::problems::cluster

int main(int argc, char** argv) {
  using namespace infall::problems::cluster;
  return infall::cli::problem_main(argc, argv, problem(), set_up);
}
