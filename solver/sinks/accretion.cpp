#include "solver/sinks/accretion.hpp"

#include <map>

#include "common/constants.hpp"
#include "solver/mesh/sphere.hpp"
#include "solver/sinks/transfer_of_gas.hpp"

namespace infall::solver {
namespace {

/// A sink's claim on a cell.
struct Claim {
  int share;  ///< position among the sinks that reach the block
  Vec3 offset;
  double energy;  ///< per mass; the lowest wins
  bool holds_sink, is_infalling;

  bool beats(const Claim& other) const {
    return holds_sink != other.holds_sink ? holds_sink : energy < other.energy;
  }
  bool is_granted() const { return holds_sink || (energy < 0 && is_infalling); }
};

/// `mass` is that of the sink and the gas within its accretion radius.
Claim claim_of(int share, const Vec3& offset, const Vec3& velocity, double mass, double cell_size) {
  // A sink on a face, edge or corner is in all the cells that meet there. The margin is wide enough
  // for a sink that a symmetric flow holds there only to the accuracy of the gravity.
  const double reach = 0.5 * cell_size * (1 + 1e-3);
  const bool holds_sink =
      std::max({std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)}) <= reach;
  const double distance = std::max(norm(offset), 0.5 * cell_size);
  return {share, offset, 0.5 * dot(velocity, velocity) - constants::G * mass / distance, holds_sink,
          dot(offset, velocity) < 0};
}

std::vector<double> gas_around(const Mesh& mesh, const std::vector<Sink>& sinks,
                               const std::vector<std::vector<int>>& nearby, double radius) {
  std::vector<std::vector<Share<double>>> shares(nearby.size());
  mesh.for_each_block([&](const Block& block, int b) {
    const double dx = mesh.domain().cell_size(block.key.depth);
    for (const int s : nearby[b]) {
      double density = 0;
      for_cells_in_sphere(mesh.domain(), block.key, sinks[s].position, radius,
                          [&](int cell, const Vec3&) { density += block[field::density][cell]; });
      shares[b].push_back({s, density * dx * dx * dx});
    }
  });
  return add_shares(shares, sinks.size());
}

}  // namespace

void accrete(const Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config) {
  if (sinks.empty()) return;
  const Domain& domain = mesh.domain();
  const auto nearby = spheres_by_block(mesh, positions_of(sinks), config.accretion_radius);
  const std::vector<double> gas = gas_around(mesh, sinks, nearby, config.accretion_radius);

  std::vector<std::vector<Share<Intake>>> shares(nearby.size());
  mesh.for_each_block([&](const Block& block, int b) {
    const double dx = domain.cell_size(block.key.depth);
    std::map<int, Claim> best;  // by cell; of equal claims the older sink's stands
    for (const int s : nearby[b]) {
      const Sink& sink = sinks[s];
      const int share = static_cast<int>(shares[b].size());
      shares[b].push_back({s, {}});
      for_cells_in_sphere(domain, block.key, sink.position, config.accretion_radius,
                          [&](int cell, const Vec3& offset) {
                            if (!(block[field::density][cell] > config.density_threshold)) return;
                            const Claim claim =
                                claim_of(share, offset, block.velocity(cell) - sink.velocity,
                                         sink.mass + gas[s], dx);
                            Claim& standing = best.try_emplace(cell, claim).first->second;
                            if (claim.beats(standing)) standing = claim;
                          });
    }
    for (const auto& [cell, claim] : best) {
      if (!claim.is_granted()) continue;
      Share<Intake>& share = shares[b][claim.share];
      take_excess(block, cell, dx, config.density_threshold, claim.offset, sinks[share.sink],
                  share.value);
    }
  });

  const std::vector<Intake> intakes = add_shares(shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    absorb(sinks[s], intakes[s]);
    sinks[s].position = domain.nearest_image(sinks[s].position);
    sinks[s].accreted = intakes[s].mass;
  }
}

}  // namespace infall::solver
