#include "solver/sph/placement.hpp"

#include <fmt/core.h>

#include <limits>

#include "solver/core/diagnostics.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/parallel/memory.hpp"
#include "solver/sph/boundaries.hpp"
#include "solver/sph/hydro.hpp"
#include "solver/sph/kernel.hpp"
#include "solver/sph/lattice.hpp"
#include "solver/sph/smoothing.hpp"

namespace infall::solver::sph {
namespace {

/// With sinks, the Jeans length at their threshold spans as many kernels as it does cells of the
/// mesh (Federrath et al. 2010, §4.2.2). Without, there is a particle for each cell of the base
/// grid.
double matching_count(const Config& config, double mass, double volume) {
  const Domain& domain = config.domain;
  if (!config.sinks.creation) return volume / std::pow(domain.cell_size(domain.base_depth), 3);
  const double kernel_radius = config.sph.kernel_cells * domain.finest_cell();
  return mass * config.sph.neighbours /
         (config.sinks.density_threshold * unit_ball * kernel_radius * kernel_radius *
          kernel_radius);
}

Lattice given_lattice(const Setup& setup) {
  Lattice lattice;
  for (const GasParticle& particle : setup.particles())
    lattice.sites.push_back({particle.position, particle.gas});
  lattice.particle_mass = setup.gas_mass / static_cast<double>(lattice.sites.size());
  lattice.boundary_pressure = setup.ambient.pressure;
  return lattice;
}

}  // namespace

double particle_count(const Config& config, double mass, double volume) {
  const double fewest = 4 * config.sph.neighbours;
  const double most = std::min(parallel::memory_limit() / bytes_per_particle, 1e9);
  const bool is_given = config.sph.particles > 0;
  const double count = is_given ? static_cast<double>(config.sph.particles)
                                : std::max(matching_count(config, mass, volume), 5 * fewest);
  if (count >= fewest && count <= most) return count;
  throw InputError(fmt::format(
      "{} {:.0f}: allowed are {:.0f}, which is four kernels, to the {:.0f} that fit in memory here",
      is_given ? "sph.particles =" : "sph.kernel_cells and the mesh make sph.particles", count,
      fewest, most));
}

GasState gas_at(const Setup& setup, const Domain& domain, const Vec3& position) {
  const GasState gas = setup.gas(position, 1e-9 * norm(domain.size));
  if (gas.density > 0 && gas.pressure > 0 &&
      std::isfinite(gas.density + gas.pressure + norm(gas.velocity))) {
    return gas;
  }
  throw NumericalFailure(fmt::format("the gas at {} has density {:g}, speed {:g} and pressure {:g}",
                                     describe_place(position), gas.density, norm(gas.velocity),
                                     gas.pressure));
}

void place_particles(const Config& config, const Setup& setup, State& state) {
  const auto count = [&](double mass, double volume) {
    return particle_count(config, mass, volume);
  };
  const bool is_cloud = periods_of(config.domain) == Vec3{};
  const Lattice lattice = setup.particles ? given_lattice(setup)
                          : is_cloud      ? cloud_lattice(config, setup, count)
                                          : box_lattice(config, setup, count);
  state.boundary_pressure = lattice.boundary_pressure;
  Particles& p = state.particles;
  int i = p.append(static_cast<int>(lattice.sites.size()));
  for (const Site& site : lattice.sites) {
    p.set_vector(column::position, i, site.position);
    p.set_vector(column::velocity, i, site.gas.velocity);
    p[column::mass][i] = lattice.particle_mass;
    p[column::id][i] = static_cast<double>(++state.last_particle_id);
    p[column::density][i] = site.gas.density;
    p[column::kernel_radius][i] =
        kernel_radius_for(config.sph.neighbours, lattice.particle_mass, site.gas.density);
    p[column::entropy][i] = entropy_of(config.eos, site.gas);
    p[column::held][i] = site.held;
    p[column::allowed_step][i] = std::numeric_limits<double>::infinity();
    ++i;
  }
  if (is_cloud && !setup.particles) smooth_cloud(config, setup, state.boundary_pressure, p);
}

}  // namespace infall::solver::sph
