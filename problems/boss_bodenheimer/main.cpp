// A rigidly rotating core with an m = 2 perturbation (Federrath et al. 2010, §3.5).
#include <random>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/boss_bodenheimer/core.hpp"
#include "problems/boss_bodenheimer/problem.hpp"
#include "problems/shared/set_ups.hpp"
#include "suite/problem_main.hpp"

namespace infall::problems::boss_bodenheimer {
namespace {

/// Plane waves of a quarter of the radius to a whole one, which every preset resolves alike.
class Noise {
 public:
  explicit Noise(const Core& core) {
    constexpr int count = 64;
    constexpr double turn = 2 * constants::pi;
    amplitude_ = core.noise * std::sqrt(2.0 / count);
    std::mt19937_64 bits(core.seed);
    // The library's distributions differ from one compiler to the next.
    const auto uniform = [&] { return std::ldexp(static_cast<double>(bits() >> 11), -53); };
    for (int i = 0; i < count && core.noise > 0; ++i) {
      const double z = 2 * uniform() - 1, azimuth = turn * uniform(), across = std::sqrt(1 - z * z);
      const double k = turn / core.radius * (1 + 3 * uniform());
      waves_.emplace_back(k * Vec3{across * std::cos(azimuth), across * std::sin(azimuth), z},
                          turn * uniform());
    }
  }

  double factor(const Vec3& place) const {
    double sum = 0;
    for (const auto& [k, phase] : waves_) sum += std::cos(dot(k, place) + phase);
    return std::exp(amplitude_ * sum);
  }

 private:
  double amplitude_;
  std::vector<std::pair<Vec3, double>> waves_;
};

solver::Setup set_up(Parameters& parameters, const std::string&) {
  const Core core(parameters);
  // A core that is not confined swells, and would carry angular momentum out of the smaller box.
  const double box = core.outer_pressure < 1 ? 4.78 : 2.39;
  parameters.suggest(keys::box_size, box * core.radius * Vec3{1, 1, 1});

  solver::Setup setup;
  setup.sound_speed = core.sound_speed;
  setup.cloud_radius = core.radius;
  setup.ambient = solver::hot_surroundings(core.density, core.sound_speed);
  setup.ambient.pressure *= core.outer_pressure;
  const auto state_at = [core, noise = Noise(core), outside = setup.ambient](const Vec3& r) {
    if (norm(r) >= core.radius) return outside;
    return rotating_gas(r, core.density * noise.factor(r), core.sound_speed, core.angular_velocity,
                        core.perturbation);
  };
  setup.gas = [=](const Vec3& centre, double size) {
    return solver::cell_mean_of_sphere(state_at, centre, size, core.radius);
  };
  core.field.thread(setup);
  return setup;
}

}  // namespace
}  // namespace infall::problems::boss_bodenheimer

int main(int argc, char** argv) {
  using namespace infall::problems::boss_bodenheimer;
  return infall::cli::problem_main(argc, argv, problem(), set_up);
}
