#include "solver/amr/sinks/gas_interaction.hpp"

#include <algorithm>

#include "common/constants.hpp"
#include "solver/amr/mesh/sphere.hpp"
#include "solver/amr/sinks/block_coupling.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {
namespace {

using constants::G;

/// One thread's sums of the forces on the sinks. Each is two doubles and hands on only what both
/// round away, so the totals are exact at a fraction of the cost of adding every term to them.
class ForceTally {
 public:
  /// Its sums begin at `first` among all.
  ForceTally(int count, int first) : count_(count), first_(first) {
    high_.fill(std::vector<double>(count + simd::width));
    low_ = high_;
  }

  void add(const Sources& sources, double factor, parallel::GlobalSums& sums) {
    for (int a = 0; a < 3; ++a) {
      for (int s = 0; s < count_; s += simd::width) {
        const simd::Pack lost =
            add_to(&low_[a][s], add_to(&high_[a][s], factor * simd::load(&sources.pull[a][s])));
        if (all_of(lost == 0)) continue;
        for (int lane = 0; lane < std::min(simd::width, count_ - s); ++lane)
          sums.add(first_ + a * count_ + s + lane, lost[lane]);
      }
    }
  }

  void hand_on(parallel::GlobalSums& sums) const {
    for (int a = 0; a < 3; ++a) {
      sums.add(first_ + a * count_, std::span(high_[a]).first(count_));
      sums.add(first_ + a * count_, std::span(low_[a]).first(count_));
    }
  }

 private:
  /// Returns exactly what is lost to rounding (Knuth's two-sum).
  static simd::Pack add_to(double* sum, simd::Pack term) {
    const simd::Pack before = simd::load(sum), after = before + term, taken = after - before;
    simd::store(sum, after);
    return (before - (after - taken)) + (term - taken);
  }

  int count_, first_;
  std::array<std::vector<double>, 3> high_, low_;
};

/// This rank's blocks on some levels, singly but for each eight that have one parent. Those are on
/// one rank, so the sets do not depend on the partition.
std::vector<std::span<Block>> blocks_and_families(Mesh& mesh, const Levels& levels,
                                                  bool with_families) {
  std::vector<std::span<Block>> sets;
  const std::span<const int> positions = mesh.positions(levels);
  for (std::size_t i = 0; i < positions.size(); i += sets.back().size()) {
    const std::span<Block> rest = mesh.blocks().subspan(positions[i]);
    const int leaf = mesh.leaf_at(positions[i]);
    const bool is_family =
        with_families && rest.size() >= 8 && mesh.leaf_at(positions[i] + 7) == leaf + 7 &&
        begins_with_family(rest, [](const Block& block) -> const BlockKey& { return block.key; });
    sets.push_back(rest.first(is_family ? 8 : 1));
  }
  return sets;
}

}  // namespace

void interpolate_to_sinks(const Mesh& mesh, std::vector<Sink>& sinks) {
  if (sinks.empty()) return;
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
  const std::vector<Weighted> sums = add_shares(mesh, shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    sinks[s].gas_acceleration = sums[s].acceleration / sums[s].weight;
  }
}

void couple_gas_and_sinks(Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                          const EwaldCorrection* ewald) {
  const bool direct = config.gas_force == SinkConfig::GasForce::direct;
  if (!direct) interpolate_to_sinks(mesh, sinks);
  const Pulls pulls = pull_between(mesh, sinks, config, ewald, {.sums = direct ? 1 : 0});
  for (std::size_t s = 0; s < sinks.size() && direct; ++s) sinks[s].gas_acceleration = pulls[0][s];
}

Pulls pull_between(Mesh& mesh, const std::vector<Sink>& sinks, const SinkConfig& config,
                   const EwaldCorrection* ewald, const Pairing& pairing) {
  Pulls pulls(pairing.sums);
  if (sinks.empty()) return pulls;
  const Domain& domain = mesh.domain();
  const int count = static_cast<int>(sinks.size());
  Sources all(count);
  for (const Sink& sink : sinks) all.add(sink.position, G * sink.mass);
  parallel::PerThread<Sources> copies(all);
  std::vector<ForceTally> empty;
  empty.reserve(pairing.sums);
  for (int sum = 0; sum < pairing.sums; ++sum) empty.emplace_back(count, 3 * count * sum);
  parallel::PerThread tallies{empty};
  parallel::GlobalSums sums(std::size_t{3} * count * pairing.sums);
  const bool exact = count <= config.max_exact_sinks;
  const bool periodic = domain.periodic(0) || domain.periodic(1) || domain.periodic(2);
  const auto sets = blocks_and_families(mesh, pairing.levels, !exact && !periodic);
  const int values = 3 * field_stride(domain.block_cells);
  parallel::for_each_index(sets.size(), [&](int i) {
    const std::span<Block> blocks = sets[i];
    std::vector<std::vector<double>> before;
    for (std::size_t b = 0; b < blocks.size() && pairing.leaves_gas; ++b)
      before.emplace_back(blocks[b][field::acceleration], blocks[b][field::acceleration] + values);
    Sources& sources = copies.mine();
    for (auto& pull : sources.pull) std::fill(pull.begin(), pull.end(), 0.0);
    if (blocks.size() == 8) {
      couple_family(domain, blocks.first<8>(), sources, config.softening_radius);
    } else {
      couple_block(domain, blocks[0], sources, config.softening_radius, exact, ewald);
    }
    for (std::size_t b = 0; b < before.size(); ++b)
      std::ranges::copy(before[b], blocks[b][field::acceleration]);
    if (pairing.sums == 0) return;
    const double dx = domain.cell_size(blocks[0].key.depth);
    pairing.sum_into(static_cast<int>(blocks.data() - mesh.blocks().data()),
                     [&](int sum, double weight) {
                       if (weight != 0)
                         tallies.mine()[sum].add(sources, weight * (G * dx * dx * dx), sums);
                     });
  });
  if (pairing.sums == 0) return pulls;
  tallies.for_each([&](const std::vector<ForceTally>& of_thread) {
    for (const ForceTally& tally : of_thread) tally.hand_on(sums);
  });
  const std::vector<double> totals = sums.totals();
  for (int sum = 0; sum < pairing.sums; ++sum) {
    const double* x = &totals[std::size_t{3} * count * sum];
    for (int s = 0; s < count; ++s) pulls[sum].push_back({x[s], x[count + s], x[2 * count + s]});
  }
  return pulls;
}

}  // namespace infall::solver
