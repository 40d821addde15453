#include "solver/amr/sinks/creation.hpp"

#include <optional>
#include <tuple>

#include "common/constants.hpp"
#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/mesh/neighbourhood.hpp"
#include "solver/amr/mesh/sphere.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"
#include "solver/gravity/softening.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/sinks/creation_checks.hpp"

namespace infall::solver {
namespace {

/// A cell that has passed every check.
struct Seed {
  Vec3 position, velocity;
  double size = 0;
  double potential = 0, tie = 0;
  int sink = 0;  ///< the new sink that it feeds
};

std::vector<int> cells_above(const Block& block, double threshold) {
  std::vector<int> cells;
  const double* density = block[field::density];
  for (int i = 0; i < block.cell_count(); i += simd::width) {
    if (none_of(simd::load(density + i) > threshold)) continue;
    for (int cell = i; cell < i + simd::width; ++cell) {
      if (density[cell] > threshold) cells.push_back(cell);
    }
  }
  return cells;
}

/// On the finest level it is the accretion radius. Where sinks may form on a coarser one, the
/// volume keeps its size in cells: within one cell there would be no gravity to weigh.
double control_radius(const SinkConfig& config, const Domain& domain, int depth) {
  using enum CreationCheck;
  const bool weighs_gas = config.makes(jeans) || config.makes(bound) || config.makes(flux);
  if (config.makes(refinement) || !weighs_gas) return config.accretion_radius;
  return std::ldexp(config.accretion_radius, domain.finest_depth - depth);
}

/// Puts the candidates of one block through the checks.
class CreationChecker {
 public:
  CreationChecker(const Mesh& mesh, const Neighbourhood& around, const EquationOfState& eos,
                  const std::vector<Sink>& sinks, const SinkConfig& config, const Block& block)
      : domain_(mesh.domain()),
        around_(around),
        eos_(eos),
        sinks_(sinks),
        config_(config),
        block_(block),
        radius_(control_radius(config, domain_, block.key.depth)),
        leaves_(mesh.tree().leaves_near(domain_.box(block.key), radius_)) {}

  /// The first check that the cell fails; or none, and then `seed` describes it.
  std::optional<CreationCheck> examine(int cell, const std::vector<int>& nearby_sinks, Seed& seed) {
    using enum CreationCheck;
    const Vec3 centre = domain_.cell_centre(block_.key, block_.cell(cell));
    if (config_.makes(refinement) && !is_finest(centre)) return refinement;
    if (config_.makes(proximity) && is_near(centre, nearby_sinks)) return proximity;
    if (config_.makes(converging) && !converges(cell)) return converging;
    const double potential = potential_at(block_, cell, centre);
    if (config_.makes(potential_minimum) && lies_on_slope(cell, potential))
      return potential_minimum;
    const std::vector<VolumeCell> volume = control_volume(centre);
    if (config_.makes(potential_minimum) && !is_potential_minimum(volume, potential)) {
      return potential_minimum;
    }
    if (config_.makes(jeans) || config_.makes(bound)) {
      const Energies energies = energies_of(volume);
      if (config_.makes(jeans) && !is_jeans_unstable(energies)) return jeans;
      if (config_.makes(bound) && !is_bound(energies)) return bound;
    }
    if (config_.makes(flux) && mass_to_flux(volume) <= 1) return flux;
    seed = {centre, block_.velocity(cell), domain_.cell_size(block_.key.depth), potential,
            potential_tie(volume)};
    return std::nullopt;
  }

 private:
  bool is_finest(const Vec3& centre) const {
    return std::none_of(leaves_.begin(), leaves_.end(), [&](int leaf) {
      const BlockKey& key = around_.block(leaf).key;
      if (key.depth == domain_.finest_depth) return false;
      const Box box = domain_.box(key);
      const Vec3 image = box.centre() + domain_.nearest_image(centre - box.centre());
      return box.distance_to(image) < config_.accretion_radius * (1 - geometric_tolerance);
    });
  }

  bool is_near(const Vec3& centre, const std::vector<int>& nearby_sinks) const {
    return std::any_of(nearby_sinks.begin(), nearby_sinks.end(), [&](int s) {
      return is_within(domain_.nearest_image(sinks_[s].position - centre),
                       config_.accretion_radius);
    });
  }

  bool converges(int cell) const {
    std::array<Vec3, 2> velocity;
    for (int face = 0; face < 6; ++face) {
      const int axis = axis_of(face);
      Int3 place = block_.cell(cell);
      place[axis] += 2 * side_of(face) - 1;
      const auto beside = around_.cell_at(block_.key, place);
      const double mirror = domain_.boundary[axis] == Boundary::reflecting ? -1 : 1;
      velocity[side_of(face)][axis] = beside ? beside->block->velocity(beside->index)[axis]
                                             : mirror * block_.velocity(cell)[axis];
    }
    return is_converging(velocity[0], velocity[1]);
  }

  /// A cheap first look, which spares most candidates their control volume: whether a neighbour is
  /// lower by far more than any tie.
  bool lies_on_slope(int cell, double potential) {
    if (block_.key.depth != domain_.finest_depth) return false;
    double lowest = potential, highest = potential;
    for (int face = 0; face < 6; ++face) {
      Int3 place = block_.cell(cell);
      place[axis_of(face)] += 2 * side_of(face) - 1;
      const auto beside = around_.cell_at(block_.key, place);
      if (!beside || beside->block->key.depth != block_.key.depth) return false;
      const Block& block = *beside->block;
      const double value = potential_at(block, beside->index,
                                        domain_.cell_centre(block.key, block.cell(beside->index)));
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
    }
    return potential - lowest > 0.25 * (highest - lowest);
  }

  /// Candidates crowd together, so each cell's sum over the sinks is kept.
  double potential_at(const Block& block, int cell, const Vec3& position) {
    const double* gas = block[field::potential] + cell;
    if (!config_.potential_includes_sinks) return *gas;
    const auto [entry, is_new] = potentials_.try_emplace(gas, *gas);
    for (std::size_t s = 0; is_new && s < sinks_.size(); ++s) {
      const double distance = norm(domain_.nearest_image(position - sinks_[s].position));
      entry->second -=
          constants::G * sinks_[s].mass * softened_potential(distance, config_.softening_radius);
    }
    return entry->second;
  }

  std::vector<VolumeCell> control_volume(const Vec3& centre) {
    std::vector<VolumeCell> volume;
    for (const int leaf : leaves_) {
      const Block& block = around_.block(leaf);
      const double dx = domain_.cell_size(block.key.depth);
      for_cells_in_sphere(domain_, block.key, centre, radius_, [&](int cell, const Vec3& offset) {
        const GasState gas = state_of(eos_, block, cell);
        const Vec3 b = block.is_magnetised() ? block.vector(field::magnetic, cell) : Vec3{};
        volume.push_back(
            {offset, gas.velocity, gas.density * dx * dx * dx, eos_.sound_speed_squared(gas),
             potential_at(block, cell, domain_.cell_centre(block.key, block.cell(cell))), b,
             dx * dx * dx});
      });
    }
    return volume;
  }

  const Domain& domain_;
  const Neighbourhood& around_;
  const EquationOfState& eos_;
  const std::vector<Sink>& sinks_;
  const SinkConfig& config_;
  const Block& block_;
  double radius_;  ///< of the control volume
  std::vector<int> leaves_;
  std::unordered_map<const double*, double> potentials_;
};

/// Takes the seeds from the deepest up. One in an earlier seed's control volume has lost its gas
/// and is dropped, unless the two tie. Then it feeds the same sink, since choosing between them
/// would break the flow's symmetry. Returns the new sinks, as yet without mass.
std::vector<Sink> assign_sinks(std::vector<Seed>& seeds, const Domain& domain, double radius) {
  std::sort(seeds.begin(), seeds.end(), [](const Seed& a, const Seed& b) {
    return std::tie(a.potential, a.position.z, a.position.y, a.position.x) <
           std::tie(b.potential, b.position.z, b.position.y, b.position.x);
  });
  std::vector<Seed> kept, founders;
  for (Seed seed : seeds) {
    const auto offset_to = [&](const Seed& other) {
      return domain.nearest_image(other.position - seed.position);
    };
    const auto covers = [&](const Seed& other) { return is_within(offset_to(other), radius); };
    const auto twin = std::ranges::find_if(kept, [&](const Seed& other) {
      const Seed& founder = founders[other.sink];
      const double beside = std::sqrt(3.0) * founder.size;
      return seed.potential <= founder.potential + founder.tie &&
             (is_within(offset_to(founder), beside) ||
              (covers(other) && is_within(offset_to(founder), 2 * radius)));
    });
    if (twin != kept.end()) {
      seed.sink = twin->sink;
    } else if (std::ranges::any_of(kept, covers)) {
      continue;
    } else {
      seed.sink = static_cast<int>(founders.size());
      founders.push_back(seed);
    }
    kept.push_back(seed);
  }
  seeds = std::move(kept);
  std::vector<Sink> sinks(founders.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    sinks[s].position = founders[s].position;
    sinks[s].velocity = founders[s].velocity;
  }
  return sinks;
}

void fill_sinks(Mesh& mesh, const std::vector<Seed>& seeds, std::vector<Sink>& sinks,
                const SinkConfig& config) {
  const Domain& domain = mesh.domain();
  std::vector<Vec3> centres;
  centres.reserve(seeds.size());
  for (const Seed& seed : seeds) centres.push_back(seed.position);
  const auto nearby = spheres_by_block(mesh, centres, config.accretion_radius);
  std::vector<std::vector<Share<Intake>>> shares(nearby.size());
  mesh.for_each_block([&](Block& block, int b) {
    for (const int s : nearby[b]) {
      const Seed& seed = seeds[s];
      const Sink& sink = sinks[seed.sink];
      const Vec3 seed_offset = domain.nearest_image(seed.position - sink.position);
      Intake intake;
      for_cells_in_sphere(domain, block.key, seed.position, config.accretion_radius,
                          [&](int cell, const Vec3& offset) {
                            if (!(block[field::density][cell] > config.density_threshold)) return;
                            take_excess(block, cell, domain.cell_size(block.key.depth),
                                        config.density_threshold, seed_offset + offset, sink,
                                        intake);
                          });
      shares[b].push_back({seed.sink, intake});
    }
  });
  const std::vector<Intake> intakes = add_shares(mesh, shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    absorb(sinks[s], intakes[s]);
    sinks[s].position = domain.nearest_image(sinks[s].position);
  }
  std::erase_if(sinks, [](const Sink& sink) { return sink.mass == 0; });
}

std::vector<Seed> find_seeds(const Mesh& mesh, const Levels& levels, const EquationOfState& eos,
                             const std::vector<Sink>& existing, const SinkConfig& config,
                             Creation& creation) {
  std::vector<std::vector<int>> candidates(mesh.blocks().size());
  mesh.for_each_block(levels, [&](const Block& block, int b) {
    candidates[b] = cells_above(block, config.density_threshold);
  });
  std::vector<int> leaves;
  double margin = 0;
  for (const int b : mesh.positions(levels)) {
    if (candidates[b].empty()) continue;
    leaves.push_back(mesh.leaf_at(b));
    margin = std::max(margin, control_radius(config, mesh.domain(), mesh.blocks()[b].key.depth));
  }
  if (!parallel::any(!leaves.empty())) return {};

  const Neighbourhood around(mesh, leaves, margin);
  const auto nearby_sinks = spheres_by_block(mesh, positions_of(existing), config.accretion_radius);
  std::vector<std::vector<Seed>> seeds(candidates.size());
  parallel::GlobalSums refusals(creation_check_count);
  parallel::for_each_index(leaves.size(), [&](int i) {
    const int b = mesh.position(leaves[i]);
    CreationChecker checker(mesh, around, eos, existing, config, mesh.blocks()[b]);
    for (const int cell : candidates[b]) {
      Seed seed;
      if (const auto failed = checker.examine(cell, nearby_sinks[b], seed)) {
        refusals.add(static_cast<int>(*failed), 1);
      } else {
        seeds[b].push_back(seed);
      }
    }
  });

  const std::vector<double> refused = refusals.totals();
  std::copy(refused.begin(), refused.end(), creation.refused.begin());
  return mesh.gather_lists(seeds);
}

}  // namespace

bool would_create_sinks(const Mesh& mesh, const Levels& levels, const EquationOfState& eos,
                        const std::vector<Sink>& existing, const SinkConfig& config,
                        Creation& refusals) {
  return !find_seeds(mesh, levels, eos, existing, config, refusals).empty();
}

Creation create_sinks(Mesh& mesh, const EquationOfState& eos, const std::vector<Sink>& existing,
                      const SinkConfig& config) {
  Creation creation;
  std::vector<Seed> seeds = find_seeds(mesh, {}, eos, existing, config, creation);
  if (seeds.empty()) return creation;
  creation.sinks = assign_sinks(seeds, mesh.domain(), config.accretion_radius);
  fill_sinks(mesh, seeds, creation.sinks, config);
  return creation;
}

}  // namespace infall::solver
