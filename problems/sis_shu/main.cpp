// A singular isothermal sphere, at rest in hot surroundings (Federrath et al. 2010, §3.4).
#include <algorithm>

#include "cli/problem_main.hpp"
#include "problems/sis_shu/cloud.hpp"
#include "problems/sis_shu/problem.hpp"

namespace infall::problems::sis_shu {
namespace {

/// The mean of 1/r² over a cube. Halving the cube near the singularity keeps the mass there right.
double mean_inverse_square(const Vec3& centre, double size, int halvings_left = 12) {
  const double square = dot(centre, centre);
  if (halvings_left == 0) return 1 / std::max(square, 0.13 * size * size);
  if (square > 9 * size * size) return (1 + size * size / (12 * square)) / square;
  double sum = 0;
  for (int c = 0; c < 8; ++c) {
    const Vec3 corner{(c & 1) - 0.5, (c >> 1 & 1) - 0.5, (c >> 2) - 0.5};
    sum += mean_inverse_square(centre + 0.5 * size * corner, 0.5 * size, halvings_left - 1);
  }
  return sum / 8;
}

solver::Setup set_up(Parameters& parameters, const std::string&) {
  const Cloud cloud(parameters);
  const double end_time = 1.2 * cloud.mass() / cloud.accretion_rate();
  double reach = 0;
  for (int a = 0; a < 3; ++a) {
    reach = std::max({reach, std::abs(cloud.offset[a]), std::abs(cloud.centre(end_time)[a])});
  }
  parameters.suggest("run.end_time", end_time);
  parameters.suggest("run.snapshot_times", cloud.profile_times());
  parameters.suggest("mesh.box_size", 2 * (1.2 * cloud.radius + reach) * Vec3{1, 1, 1});

  solver::Setup setup;
  setup.sound_speed = cloud.sound_speed;
  setup.foci = {cloud.offset};  // a coarse cell hides the singularity from the Jeans criterion
  setup.ambient = solver::hot_surroundings(cloud.density, cloud.sound_speed);
  setup.ambient.velocity = cloud.bulk_velocity;
  setup.gas = [cloud, hot = setup.ambient](const Vec3& centre, double size) {
    const double c2 = cloud.sound_speed * cloud.sound_speed;
    const auto cold = [&](double inverse_square) {
      const double density = cloud.density * cloud.radius * cloud.radius * inverse_square;
      return solver::GasState{density, cloud.bulk_velocity, c2 * density};
    };
    const Vec3 r = centre - cloud.offset;
    if (norm(r) + size < cloud.radius) return cold(mean_inverse_square(r, size));
    return solver::cell_mean_of_sphere(
        [&](const Vec3& x) { return norm(x) < cloud.radius ? cold(1 / dot(x, x)) : hot; }, r, size,
        cloud.radius);
  };
  return setup;
}

}  // namespace
}  // namespace infall::problems::sis_shu

int main(int argc, char** argv) {
  using namespace infall::problems::sis_shu;
  return infall::cli::problem_main(argc, argv, problem(), set_up);
}
