#include "solver/sinks/gas_interaction.hpp"

#include "common/constants.hpp"
#include "solver/mesh/sphere.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/sinks/block_coupling.hpp"
#include "solver/sinks/transfer_of_gas.hpp"

namespace infall::solver {
namespace {

using constants::G;

/// Cloud-in-cell interpolation of the mesh's acceleration. Beside a wall, the cells that exist
/// share the whole weight.
void interpolate_to_sinks(const Mesh& mesh, std::vector<Sink>& sinks) {
  struct Weighted {
    Vec3 acceleration;
    double weight = 0;
    void operator+=(const Weighted& other) {
      acceleration += other.acceleration;
      weight += other.weight;
    }
  };
  const double dx = mesh.domain().finest_cell(), reach = std::sqrt(3.0) * dx;
  const auto nearby = spheres_by_block(mesh, positions_of(sinks), reach);
  std::vector<std::vector<Share<Weighted>>> shares(nearby.size());
  mesh.for_each_block([&](const Block& block, int b) {
    for (const int s : nearby[b]) {
      Weighted sum;
      for_cells_in_sphere(mesh.domain(), block.key, sinks[s].position, reach,
                          [&](int cell, const Vec3& offset) {
                            double weight = 1;
                            for (int a = 0; a < 3; ++a)
                              weight *= std::max(1 - std::abs(offset[a]) / dx, 0.0);
                            sum += {weight * block.vector(field::acceleration, cell), weight};
                          });
      shares[b].push_back({s, sum});
    }
  });
  const std::vector<Weighted> sums = add_shares(shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    sinks[s].gas_acceleration = sums[s].acceleration / sums[s].weight;
  }
}

}  // namespace

void couple_gas_and_sinks(const Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                          const EwaldCorrection* ewald) {
  if (sinks.empty()) return;
  const Domain& domain = mesh.domain();
  const bool direct = config.gas_force == SinkConfig::GasForce::direct;
  if (!direct) interpolate_to_sinks(mesh, sinks);

  const int count = static_cast<int>(sinks.size());
  Sources all(count);
  for (const Sink& sink : sinks) all.add(sink.position, G * sink.mass);
  parallel::PerThread<Sources> copies(all);
  parallel::GlobalSums sums(direct ? 3 * count : 0);
  mesh.for_each_block([&](const Block& block, int) {
    Sources& sources = copies.mine();
    for (auto& pull : sources.pull) std::fill(pull.begin(), pull.end(), 0.0);
    couple_block(domain, block, sources, config.softening_radius, count <= config.most_exact_sinks,
                 ewald);
    const double dx = domain.cell_size(block.key.depth);
    for (int a = 0; a < 3 && direct; ++a) {
      for (double& pull : sources.pull[a]) pull *= G * dx * dx * dx;
      sums.add(a * count, std::span(sources.pull[a]).first(count));
    }
  });
  if (!direct) return;
  const std::vector<double> totals = sums.totals();
  for (int s = 0; s < count; ++s) {
    sinks[s].gas_acceleration = {totals[s], totals[count + s], totals[2 * count + s]};
  }
}

}  // namespace infall::solver
