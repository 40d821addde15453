#include "solver/amr/sources/alfven_limit.hpp"

#include <algorithm>
#include <cmath>

#include "common/keys.hpp"
#include "common/parameters.hpp"
#include "solver/amr/mesh/sphere.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"

namespace infall::solver {
namespace {

/// In accretion radii, and as a share of a sink's mass.
constexpr double reach = 2, largest_gift = 0.01;

/// Sums over the cells near each sink that are too thin for their field. `visit` takes the sum, the
/// sink's index, the block, the cell, its offset from the sink and the density that it needs.
template <class Sum, class Visit>
std::vector<Sum> sum_over_thin_cells(Mesh& mesh, const std::vector<Sink>& sinks,
                                     const SinkConfig& config, double speed, const Visit& visit) {
  const double radius = reach * config.accretion_radius;
  const auto nearby = spheres_by_block(mesh, positions_of(sinks), radius);
  std::vector<std::vector<Share<Sum>>> shares(nearby.size());
  mesh.for_each_block([&](Block& block, int b) {
    for (const int s : nearby[b]) {
      Sum sum;
      for_cells_in_sphere(mesh.domain(), block.key, sinks[s].position, radius,
                          [&](int cell, const Vec3& offset) {
                            const Vec3 v = block.vector(field::magnetic, cell) / speed;
                            const double needed = std::min(dot(v, v), config.density_threshold);
                            if (block[field::density][cell] < needed)
                              visit(sum, s, block, cell, offset, needed);
                          });
      shares[b].push_back({s, sum});
    }
  });
  return add_shares(mesh, shares, sinks.size());
}

class AlfvenLimit final : public SourceTerm {
 public:
  AlfvenLimit(const SinkConfig& sinks, double speed) : sinks_(sinks), speed_(speed) {}

  std::vector<std::string> accounts() const override { return {account}; }
  bool goes_with_accretion() const override { return true; }

  void apply(State& state, double) const override {
    if (!sinks_.accretion || speed_ == 0) return;
    const Stopwatch watch(state, "sinks");
    const ReturnedGas returned = limit_alfven_speed(state.mesh, state.sinks, sinks_, speed_);
    state.counters["alfven_limited_cells"] += returned.cells;
    state.accounts[account] += returned.mass;
  }

 private:
  static constexpr const char* account = "returned_mass";
  SinkConfig sinks_;
  double speed_;
};

}  // namespace

ReturnedGas limit_alfven_speed(Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                               double speed) {
  if (sinks.empty()) return {};
  const Domain& domain = mesh.domain();
  const std::vector<ReturnedGas> wants = sum_over_thin_cells<ReturnedGas>(
      mesh, sinks, config, speed,
      [&](ReturnedGas& want, int, const Block& block, int cell, const Vec3&, double needed) {
        const double dx = domain.cell_size(block.key.depth);
        want += {(needed - block[field::density][cell]) * dx * dx * dx, 1};
      });
  ReturnedGas returned;
  for (const ReturnedGas& want : wants) returned.cells += want.cells;
  if (returned.cells == 0) return {};

  const std::vector<Intake> intakes = sum_over_thin_cells<Intake>(
      mesh, sinks, config, speed,
      [&](Intake& intake, int s, Block& block, int cell, const Vec3& offset, double needed) {
        const double share = std::min(1.0, largest_gift * sinks[s].mass / wants[s].mass);
        take_excess(block, cell, domain.cell_size(block.key.depth),
                    std::lerp(block[field::density][cell], needed, share), offset, sinks[s],
                    intake);
      });
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    absorb(sinks[s], intakes[s]);
    sinks[s].position = domain.nearest_image(sinks[s].position);
    sinks[s].accreted += intakes[s].mass;
    returned.mass -= intakes[s].mass;
  }
  return returned;
}

std::shared_ptr<const SourceTerm> read_alfven_limit(Parameters& p, const SharedConfig& config) {
  if (!config.domain.contents.magnetised) return nullptr;
  const double speed =
      p.number(keys::max_alfven_speed, Dimension::velocity, 0, Range::non_negative(),
               "Within two accretion radii, a sink gives back the gas that holds the Alfven speed "
               "to this, which keeps the step from falling; 0 for no limit");
  return std::make_shared<AlfvenLimit>(config.sinks, speed);
}

}  // namespace infall::solver
