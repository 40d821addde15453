#include "solver/amr/sinks/potential_energy.hpp"

#include "common/constants.hpp"
#include "solver/amr/mesh/sphere.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"
#include "solver/gravity/softening.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/sinks/nbody.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

/// A softened sink pulls as a ball with the density of the cubic spline does. So its energy is that
/// ball's in the gas's potential, which takes a few cells and not all.
double from_potential(const Mesh& mesh, const std::vector<Sink>& sinks, double softening) {
  struct Mean {
    double sum = 0, weight = 0;
    void operator+=(const Mean& other) {
      sum += other.sum;
      weight += other.weight;
    }
  };
  const double radius = std::max(softening, 2 * mesh.domain().finest_cell());
  const auto nearby = spheres_by_block(mesh, positions_of(sinks), radius);
  std::vector<std::vector<Share<Mean>>> shares(nearby.size());
  mesh.for_each_block([&](const Block& block, int b) {
    for (const int s : nearby[b]) {
      Mean mean;
      for_cells_in_sphere(mesh.domain(), block.key, sinks[s].position, radius,
                          [&](int cell, const Vec3& offset) {
                            const double q = norm(offset) / radius;
                            const double spline =
                                q < 0.5 ? 1 - 6 * q * q * (1 - q) : 2 * (1 - q) * (1 - q) * (1 - q);
                            const double weight = std::ldexp(spline, -3 * block.key.depth);
                            mean += {weight * block[field::potential][cell], weight};
                          });
      shares[b].push_back({s, mean});
    }
  });
  const std::vector<Mean> means = add_shares(mesh, shares, sinks.size());
  double energy = 0;
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    if (means[s].weight > 0) energy += sinks[s].mass * means[s].sum / means[s].weight;
  }
  return energy;
}

/// Σ ρ φ over a block's cells, for a sink with G m = 1.
double sum_over_cells(const Domain& domain, const Block& block, const Vec3& place, double softening,
                      const EwaldCorrection* ewald) {
  const double dx = domain.cell_size(block.key.depth);
  const Vec3 centre = domain.nearest_image(domain.box(block.key).centre() - place);
  const Vec3 first = centre - 0.5 * (block.n - 1) * dx * Vec3{1, 1, 1};
  Pack sum = 0, total = 0;
  for (int i = 0; i < block.cell_count(); i += simd::width) {
    const Int3 cell = block.cell(i);
    const Pack x = first.x + dx * (simd::lanes() + cell[0]);
    const double y = first.y + dx * cell[1], z = first.z + dx * cell[2];
    const Pack square = x * x + (y * y + z * z), density = simd::load(block[field::density] + i);
    sum -=
        density *
        (all_of(square > softening * softening) ? simd::inverse_sqrt(square) : Pack([&](auto lane) {
          return softened_potential(std::sqrt(square[lane]), softening);
        }));
    total += density;
  }
  return reduce(sum) + (ewald != nullptr ? reduce(total) * ewald->potential(centre) : 0);
}

/// Gas without self-gravity has no potential on the mesh.
double from_cells(const Mesh& mesh, const std::vector<Sink>& sinks, double softening,
                  const EwaldCorrection* ewald) {
  parallel::GlobalSums sums(1);
  mesh.for_each_block([&](const Block& block, int) {
    double sum = 0;
    for (const Sink& sink : sinks)
      sum += sink.mass * sum_over_cells(mesh.domain(), block, sink.position, softening, ewald);
    sums.add(0, sum * std::pow(mesh.domain().cell_size(block.key.depth), 3));
  });
  return constants::G * sums.totals()[0];
}

}  // namespace

double potential_energy_of_sinks(const Mesh& mesh, const std::vector<Sink>& sinks,
                                 const SharedConfig& config, const EwaldCorrection* ewald) {
  if (sinks.empty()) return 0;
  const double softening = config.sinks.softening_radius;
  return mutual_energy(sinks, config.sinks, config.domain, ewald) +
         (config.gravity.enabled ? from_potential(mesh, sinks, softening)
                                 : from_cells(mesh, sinks, softening, ewald));
}

}  // namespace infall::solver
