#include "solver/amr/refinement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "common/parameters.hpp"
#include "solver/amr/gas/thermodynamics.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

/// A block gives up a level only when it would be this much better than needed without it, or it
/// would gain and lose the level in turn.
constexpr double hysteresis = 1.2;

double jeans_length(double density_over_speed_squared) {
  return std::sqrt(constants::pi / (constants::G * density_over_speed_squared));
}

int depth_for_jeans_length(const Domain& domain, const Block& block, const EquationOfState& eos,
                           double cells_needed) {
  Pack most = 0;
  for_each_gas_pack(eos, block, [&](int, const GasPack& gas) {
    most = simd::greater(most, gas.density / gas.sound_speed_squared);
  });
  const double cells = jeans_length(simd::largest(most)) / domain.cell_size(block.key.depth);
  if (cells < cells_needed) return block.key.depth + 1;
  return cells > 2 * hysteresis * cells_needed ? block.key.depth - 1 : block.key.depth;
}

/// The box around a block's shocked cells, and the depth that it asks for.
struct Shock {
  Box box;
  int depth;
};

/// A shock is a jump in pressure between neighbouring cells that approach each other. The scheme
/// spreads one over two cells or more, so it shows inside a block even when it lies on its face.
std::vector<Shock> find_shock(const Domain& domain, const Block& block, const EquationOfState& eos,
                              double threshold) {
  constexpr int max_cells = 16 * 16 * 16;
  alignas(64) double pressure[max_cells + simd::width], velocity[3][max_cells + simd::width];
  const int count = block.cell_count();
  for_each_gas_pack(eos, block, [&](int i, const GasPack& gas) {
    simd::store(pressure + i, gas.pressure);
    for (int a = 0; a < 3; ++a) simd::store(velocity[a] + i, gas.velocity[a]);
  });
  // The last pack of a comparison along x reaches past the end.
  for (double* values : {+pressure, +velocity[0], +velocity[1], +velocity[2]})
    std::copy_n(values, simd::width, values + count);
  Int3 lowest{block.n, block.n, block.n}, highest{-1, -1, -1};
  double strongest = 0;
  for (int a = 0; a < 3; ++a) {
    const int step = block.view().stride[a];
    for (int i = 0; i + step < count; i += simd::width) {
      const Pack here = simd::load(pressure + i), next = simd::load(pressure + i + step);
      const Pack weaker = simd::lesser(here, next);
      const simd::Mask shocked = abs(next - here) > 0.5 * threshold * weaker &&
                                 simd::load(velocity[a] + i) > simd::load(velocity[a] + i + step);
      if (none_of(shocked)) continue;
      const Pack jump = abs(next - here) / weaker;
      for (int lane = 0; lane < simd::width; ++lane) {
        const Int3 cell = block.cell(i + lane);
        if (!shocked[lane] || cell[a] == block.n - 1) continue;
        strongest = std::max<double>(strongest, jump[lane]);
        for (int b = 0; b < 3; ++b) {
          lowest[b] = std::min(lowest[b], cell[b]);
          highest[b] = std::max(highest[b], cell[b] + (a == b ? 1 : 0));
        }
      }
    }
  }
  if (strongest == 0) return {};
  return {{{domain.cell_centre(block.key, lowest), domain.cell_centre(block.key, highest)},
           block.key.depth + (strongest > threshold ? 1 : 0)}};
}

void deepen(const std::vector<int>& leaves, int depth, std::vector<int>& depths) {
  for (const int leaf : leaves) depths[leaf] = std::max(depths[leaf], depth);
}

}  // namespace

RefinementConfig read_refinement_config(Parameters& p) {
  RefinementConfig c;
  c.jeans_cells =
      p.number(keys::jeans_cells, Dimension::none, c.jeans_cells, Range::non_negative(),
               "Refine where the Jeans length spans fewer cells than this; 0 for never");
  c.shocks = p.flag("refinement.shocks", c.shocks, "Whether to refine on shocks");
  c.shock_jump = p.number(
      "refinement.shock_jump", Dimension::none, c.shock_jump, Range::positive(),
      "The relative rise in pressure between two approaching cells that counts as a shock");
  c.sink_cells = p.number(
      keys::sink_cells, Dimension::none, c.sink_cells, Range::between(0, 1024),
      "Each level reaches this many of its own cells from every sink; the finest always covers the "
      "accretion radius");
  c.interval = p.integer("refinement.interval", c.interval, Range::between(1, 1000),
                         "Steps between looks at the Jeans length and at shocks");
  return c;
}

std::vector<int> depths_for_gas(const Mesh& mesh, const EquationOfState& eos,
                                const RefinementConfig& config, const Levels& levels) {
  const Domain& domain = mesh.domain();
  std::vector<int> depths(mesh.blocks().size(), domain.base_depth);
  std::vector<std::vector<Shock>> shocks(mesh.blocks().size());
  mesh.for_each_block(levels, [&](const Block& block, int b) {
    if (config.jeans_cells > 0)
      depths[b] = depth_for_jeans_length(domain, block, eos, config.jeans_cells);
    if (config.shocks) shocks[b] = find_shock(domain, block, eos, config.shock_jump);
  });
  depths = mesh.gather(std::move(depths));
  for (const Shock& shock : mesh.gather_lists(shocks)) {
    // The margin is as far as a shock can run before the next look.
    const int depth = std::min(shock.depth, domain.finest_depth);
    deepen(mesh.tree().leaves_near(shock.box, config.interval * domain.cell_size(depth)), depth,
           depths);
  }
  return depths;
}

void check_refinement_fits(const Mesh& mesh, const EquationOfState& eos,
                           const RefinementConfig& config, double radius) {
  const Domain& domain = mesh.domain();
  const double finest = domain.finest_cell();
  parallel::GlobalSums sum(1);
  mesh.for_each_block([&](const Block& block, int) {
    const double dx = domain.cell_size(block.key.depth);
    Pack cells = 0;
    for_each_gas_pack(eos, block, [&](int, const GasPack& gas) {
      const Pack needed =
          jeans_length(1) * sqrt(gas.sound_speed_squared / gas.density) / config.jeans_cells;
      const Pack split = dx / simd::lesser(simd::greater(needed, Pack(finest)), Pack(dx));
      cells += split * split * split;
    });
    sum.add(0, reduce(cells));
  });
  const double reach = std::max(config.sink_cells, radius / finest);
  const double around_sink =
      std::min(4 * reach * reach * reach,
               domain.size.x * domain.size.y * domain.size.z / std::pow(finest, 3));
  const double cells = std::max(sum.totals()[0], radius > 0 ? around_sink : 0);
  if (const double limit = parallel::memory_limit(); cells * domain.contents.bytes > limit) {
    throw InputError(fmt::format(
        "mesh.levels = {}: refinement needs at least {:.3g} cells, and the {:.3g} GB of memory "
        "here "
        "allow {:.3g}; lower mesh.levels, refinement.jeans_cells, refinement.sink_cells or "
        "sinks.accretion_radius",
        domain.finest_depth - domain.base_depth, cells, limit / 1e9,
        limit / domain.contents.bytes));
  }
}

std::vector<int> present_depths(const Tree& tree) {
  std::vector<int> depths(tree.leaf_count());
  for (int leaf = 0; leaf < tree.leaf_count(); ++leaf) depths[leaf] = tree.leaf(leaf).key.depth;
  return depths;
}

void deepen_for_sinks(const Tree& tree, const std::vector<Sink>& sinks, double radius, double slack,
                      const RefinementConfig& config, std::vector<int>& depths) {
  const Domain& domain = tree.domain();
  for (int depth = domain.finest_depth; depth > domain.base_depth; --depth) {
    // Half a cell short, so that a sink that trembles on a block corner does not tip whole faces
    // of blocks in and out.
    double reach = (config.sink_cells - 0.5) * domain.cell_size(depth);
    if (depth == domain.finest_depth)
      reach = std::max(reach, radius + slack * domain.finest_cell());
    if (reach <= 0) continue;
    for (const Sink& sink : sinks) deepen(tree.leaves_near(sink.position, reach), depth, depths);
  }
}

}  // namespace infall::solver
