#include "solver/sph/snapshot.hpp"

#include "solver/sph/particle_snapshot.hpp"

namespace infall::solver::sph {

void write_snapshot(const std::filesystem::path& path, const State& state, const Domain& domain,
                    const EquationOfState& eos) {
  const Particles& p = state.particles;
  std::vector<int> free;
  for (int i = 0; i < p.size(); ++i) {
    if (p.is_free(i)) free.push_back(i);
  }
  const auto list = [&](const auto& value_of) {
    std::vector<decltype(value_of(0))> values(free.size());
    std::ranges::transform(free, values.begin(), value_of);
    return values;
  };
  const auto numbers = [&](int c) { return list([&](int i) { return p[c][i]; }); };
  const auto vectors = [&](int c) { return list([&](int i) { return p.vector(c, i); }); };
  write_particle_snapshot(
      path, {.time = state.time,
             .step = state.step,
             .box = domain.box(),
             .periodic = {domain.periodic(0), domain.periodic(1), domain.periodic(2)},
             .id = list([&](int i) { return static_cast<std::int64_t>(p[column::id][i]); }),
             .position = vectors(column::position),
             .velocity = vectors(column::velocity),
             .mass = numbers(column::mass),
             .density = numbers(column::density),
             .smoothing_length = list([&](int i) { return 0.5 * p[column::kernel_radius][i]; }),
             .pressure = numbers(column::pressure),
             .potential = numbers(column::potential),
             .sound_speed = list([&](int i) {
               return std::sqrt(
                   eos.sound_speed_squared({p[column::density][i], {}, p[column::pressure][i]}));
             }),
             .sinks = state.sinks});
}

}  // namespace infall::solver::sph
