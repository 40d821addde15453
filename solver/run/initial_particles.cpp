#include "solver/run/initial_particles.hpp"

#include "solver/sph/lattice.hpp"
#include "solver/sph/placement.hpp"

namespace infall::solver {

InitialParticles initial_particles(const Config& config, const Setup& setup) {
  namespace column = sph::column;
  sph::State state;
  sph::place_particles(config.for_particles(), setup, state);
  const sph::Particles& p = state.particles;
  InitialParticles particles{{}, state.boundary_pressure};
  particles.all.reserve(p.size());
  const std::vector<GasParticle> given =
      setup.particles ? setup.particles() : std::vector<GasParticle>();
  for (int i = 0; i < p.size(); ++i) {
    const Vec3 position = p.vector(column::position, i);
    particles.all.push_back(
        {position, p[column::mass][i],
         given.empty() ? sph::gas_at(setup, config.domain, position) : given[i].gas,
         p[column::kernel_radius][i] / 2, p[column::held][i] != 0});
  }
  return particles;
}

}  // namespace infall::solver
