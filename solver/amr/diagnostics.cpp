#include "solver/amr/diagnostics.hpp"

#include <fmt/core.h>

#include <limits>

#include "solver/amr/gas/ambipolar.hpp"
#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/gas/ripples.hpp"
#include "solver/amr/gas/thermodynamics.hpp"
#include "solver/amr/sinks/potential_energy.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

enum Sum {
  mass,
  momentum,
  angular_momentum = momentum + 3,
  kinetic_energy = angular_momentum + 3,
  pressure_volume,
  mass_potential,
  volume_potential,
  sanity,
  sum_count
};

struct Extremes {
  double density = 0;
  double step = std::numeric_limits<double>::infinity();
  Vec3 place;
  int leaf = std::numeric_limits<int>::max();  ///< of equal steps, the first leaf's counts
  double coarser_step = std::numeric_limits<double>::infinity();

  void include(const Extremes& other) {
    density = std::max(density, other.density);
    coarser_step = std::min(coarser_step, other.coarser_step);
    if (other.step < step || (other.step == step && other.leaf < leaf)) {
      step = other.step;
      place = other.place;
      leaf = other.leaf;
    }
  }
};

/// Along each axis, 1 for the two layers of cells beside a coarser block, and else 0.
template <int N>
std::array<std::array<double, N>, 3> rims_of(const Tree& tree, const Node& node) {
  std::array<std::array<double, N>, 3> rims{};
  for (int face = 0; face < 6; ++face) {
    const int beside = node.neighbours[face];
    if (beside != no_node && tree[beside].key.depth < node.key.depth)
      std::fill_n(&rims[axis_of(face)][side_of(face) * (N - 2)], 2, 1.0);
  }
  return rims;
}

template <int N, bool Magnetised>
Extremes diagnose_block(const Mesh& mesh, int leaf, const MeshConfig& config,
                        parallel::GlobalSums& sums) {
  const Block& block = mesh.block(leaf);
  const auto rims = rims_of<N>(mesh.tree(), mesh.tree().leaf(leaf));
  // Moments are taken in cells, from the block's centre.
  constexpr double middle = 0.5 * (N - 1);
  const double wave_weight = config.step.courant / most_sound_courant;
  Pack density = 0, densest = 0, fastest = 0, fastest_in_rim = 0, strongest = 0, finite = 0;
  Pack kinetic = 0, pressure = 0, binding = 0, potentials = 0;
  std::array<Pack, 3> p{0, 0, 0}, l{0, 0, 0};
  for_each_gas_pack(
      config.eos, block, [&](int cell, const GasPack& gas) __attribute__((always_inline)) {
        const int i = cell % N, j = cell / N % N, k = cell / (N * N);
        const std::array<Pack, 3> x{simd::lanes() + (i - middle), j - middle, k - middle};
        std::array<Pack, 3> m;
        Pack speed = 0, pull = 0;
        for (int a = 0; a < 3; ++a) {
          m[a] = simd::load(block[field::momentum + a] + cell);
          const Pack g = simd::load(block[field::acceleration + a] + cell);
          speed = simd::greater(speed, abs(gas.velocity[a]));
          pull += g * g;
          p[a] += m[a];
        }
        for (int a = 0; a < 3; ++a)
          l[a] += x[(a + 1) % 3] * m[(a + 2) % 3] - x[(a + 2) % 3] * m[(a + 1) % 3];
        Pack signal = gas.sound_speed_squared;
        if constexpr (Magnetised) signal += field_squared(block, cell) / gas.density;
        const Pack wave = sqrt(signal);
        speed += wave;
        density += gas.density;
        const Pack potential = simd::load(block[field::potential] + cell);
        kinetic += gas.kinetic;
        pressure += gas.pressure;
        binding += gas.density * potential;
        potentials += potential;
        densest = simd::greater(densest, gas.density);
        fastest = simd::greater(fastest, speed);
        const Pack in_rim =
            simd::greater(simd::load(&rims[0][i]), Pack(std::max(rims[1][j], rims[2][k])));
        fastest_in_rim =
            simd::greater(fastest_in_rim, in_rim * simd::greater(speed, wave_weight * wave));
        strongest = simd::greater(strongest, pull);
        finite += speed + pull;  // a maximum would drop NaN
      });
  const double dx = config.domain.cell_size(block.key.depth), volume = dx * dx * dx;
  const Vec3 centre = config.domain.box(block.key).centre();
  const Vec3 total_p = volume * Vec3{reduce(p[0]), reduce(p[1]), reduce(p[2])};
  const Vec3 total_l =
      cross(centre, total_p) + volume * dx * Vec3{reduce(l[0]), reduce(l[1]), reduce(l[2])};
  sums.add(mass, volume * reduce(density));
  sums.add(kinetic_energy, volume * reduce(kinetic));
  sums.add(pressure_volume, volume * reduce(pressure));
  sums.add(mass_potential, volume * reduce(binding));
  sums.add(volume_potential, volume * reduce(potentials));
  sums.add(sanity, 0 * reduce(finite));
  for (int a = 0; a < 3; ++a) {
    sums.add(momentum + a, total_p[a]);
    sums.add(angular_momentum + a, total_l[a]);
  }
  double step = config.step.gravity * std::sqrt(dx / std::sqrt(simd::largest(strongest)));
  if (!config.frozen_gas) step = std::min(step, config.step.courant * dx / simd::largest(fastest));
  if (config.field.ambipolar)
    step = std::min(step, longest_ambipolar_step(config.field, config.domain, block));
  return {simd::largest(densest), step, centre, leaf,
          config.step.courant * 2 * dx / simd::largest(fastest_in_rim)};
}

struct Survey {
  std::vector<Extremes> by_depth;
  std::vector<double> totals;
  bool is_broken = false;
};

Survey survey(const Mesh& mesh, const MeshConfig& config, const Levels& levels) {
  parallel::GlobalSums sums(sum_count);
  const int depths = mesh.tree().deepest() + 1;
  parallel::PerThread of_threads{std::vector<Extremes>(depths)};
  mesh.for_each_block(levels, [&](const Block& block, int b) {
    of_threads.mine()[block.key.depth].include(with_block_size(block.n, [&](auto n) {
      return block.is_magnetised() ? diagnose_block<n, true>(mesh, mesh.leaf_at(b), config, sums)
                                   : diagnose_block<n, false>(mesh, mesh.leaf_at(b), config, sums);
    }));
  });
  const auto include = [&](const std::vector<Extremes>& parts, std::vector<Extremes>& all) {
    for (std::size_t i = 0; i < parts.size(); ++i) all[i % depths].include(parts[i]);
  };
  std::vector<Extremes> mine(depths);
  of_threads.for_each([&](const std::vector<Extremes>& part) { include(part, mine); });
  Survey found{std::vector<Extremes>(depths), sums.totals()};
  include(parallel::gather(std::move(mine)), found.by_depth);
  const std::vector<double>& totals = found.totals;
  found.is_broken = std::isnan(totals[sanity] + totals[mass] + totals[momentum] +
                               totals[momentum + 1] + totals[momentum + 2]);
  if (found.is_broken) require_physical_cells(mesh, config.eos);
  return found;
}

/// Adds the sinks' limits, which each level keeps in its own cells.
StepLimits limits_of(const Survey& found, const Mesh& mesh, const std::vector<Sink>& sinks,
                     const MeshConfig& config) {
  if (found.is_broken) throw NumericalFailure("the gravitational acceleration is not finite");
  const Tree& tree = mesh.tree();
  StepLimits limits;
  Extremes all;
  bool has_coarser_leaves = false;
  for (int depth = 0; depth <= tree.deepest(); ++depth) {
    Extremes level = found.by_depth[depth];
    const double dx =
        depth == tree.deepest() ? config.domain.finest_cell() : config.domain.cell_size(depth);
    for (const Sink& sink : sinks) {
      level.include({0, config.step.sink_speed * dx / (2 * norm(sink.velocity)), sink.position});
      level.include(
          {0, config.step.gravity * std::sqrt(dx / norm(sink.gas_acceleration)), sink.position});
    }
    all.include(level);
    // The potential on a wall comes from all the gas, so it is known only when the levels meet.
    const bool meets_wall =
        config.gravity.enabled && !config.gravity.periodic && depth <= tree.deepest_at_surface();
    limits.levels.push_back({level.step, level.coarser_step, 1.0 * tree.leaves_at(depth),
                             !config.step.per_level || meets_wall || !has_coarser_leaves});
    has_coarser_leaves |= tree.leaves_at(depth) > 0;
  }
  limits.densest = all.density;
  limits.shortest = all.step;
  limits.place = all.place;
  return limits;
}

}  // namespace

void require_physical_cells(const Mesh& mesh, const EquationOfState& eos) {
  struct BadCell {
    Vec3 place;
    GasState gas;
    double field;
    int leaf;
  };
  std::vector<BadCell> bad;
  for (const int leaf : mesh.leaves()) {
    const Block& block = mesh.block(leaf);
    for (int cell = 0; cell < block.cell_count() && bad.empty(); ++cell) {
      const GasState gas = state_of(eos, block, cell);
      const double strength =
          block.is_magnetised() ? gauss_per_unit * norm(block.vector(field::magnetic, cell)) : 0;
      if (gas.density > 0 && gas.pressure > 0 &&
          std::isfinite(gas.density + gas.pressure + dot(gas.velocity, gas.velocity) + strength)) {
        continue;
      }
      bad.push_back({mesh.domain().cell_centre(block.key, block.cell(cell)), gas, strength, leaf});
    }
  }
  bad = parallel::gather(std::move(bad));
  if (bad.empty()) return;
  std::ranges::sort(bad, {}, &BadCell::leaf);
  throw NumericalFailure(
      fmt::format("the cell at {} has density {:g}, speed {:g} and pressure {:g}{}",
                  describe_place(bad[0].place), bad[0].gas.density, norm(bad[0].gas.velocity),
                  bad[0].gas.pressure,
                  bad[0].field == 0 ? "" : fmt::format(", in a field of {:g} G", bad[0].field)));
}

StepLimits step_limits(const Mesh& mesh, const std::vector<Sink>& sinks, const MeshConfig& config,
                       const Levels& levels) {
  return limits_of(survey(mesh, config, levels), mesh, sinks, config);
}

Diagnostics diagnose(const Mesh& mesh, const std::vector<Sink>& sinks, const MeshConfig& config,
                     const EwaldCorrection* ewald, StepLimits& limits) {
  const Survey found = survey(mesh, config, {});
  const std::vector<double>& totals = found.totals;
  Diagnostics diagnostics;
  diagnostics.elements = mesh.cell_count();
  diagnostics.gas_mass = totals[mass];
  for (int a = 0; a < 3; ++a) {
    diagnostics.momentum[a] = totals[momentum + a];
    diagnostics.angular_momentum[a] = totals[angular_momentum + a];
  }
  diagnostics.kinetic_energy = totals[kinetic_energy];
  diagnostics.thermal_energy = config.eos.heat_over_pressure() * totals[pressure_volume];
  add_sinks(diagnostics, sinks);
  limits = limits_of(found, mesh, sinks, config);

  diagnostics.potential_energy =
      0.5 * totals[mass_potential] + potential_energy_of_sinks(mesh, sinks, config, ewald);
  if (config.gravity.periodic) {  // whose potential counts from its mean
    const Vec3& box = config.domain.size;
    diagnostics.potential_energy -= (0.5 * diagnostics.gas_mass + diagnostics.sink_mass) *
                                    totals[volume_potential] / (box.x * box.y * box.z);
  }

  diagnostics.max_density = limits.densest;
  diagnostics.longest_step = limits.shortest;
  diagnostics.limiting_place = limits.place;
  return diagnostics;
}

}  // namespace infall::solver
