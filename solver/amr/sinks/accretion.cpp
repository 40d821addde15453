#include "solver/amr/sinks/accretion.hpp"

#include <algorithm>

#include "solver/amr/sinks/recipes.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"

namespace infall::solver {
namespace {

/// In the order of Recipe.
constexpr std::array<Portions (*)(const AccretionStep&), recipe_names.size()> recipes{
    threshold_recipe, bondi_hoyle_recipe, flux_recipe, ghost_cells_recipe, hybrid_recipe};

void replace_gas(Block& block, const Portion& portion, const ConservedGas& remaining,
                 double cell_size, const Sink& sink, Intake& intake) {
  const auto add = [&](double sign) {
    intake.add(sign * block[field::density][portion.cell] * cell_size * cell_size * cell_size,
               portion.offset, block.velocity(portion.cell) - sink.velocity);
  };
  add(1);
  for (int f = 0; f < field::gas_count; ++f) block[f][portion.cell] = remaining[f];
  add(-1);
}

void cool(Block& block, int cell, double factor) {
  const double kinetic = 0.5 * dot(block.vector(field::momentum, cell), block.velocity(cell));
  double& energy = block[field::thermal][cell];
  energy = kinetic + factor * (energy - kinetic);
}

}  // namespace

void accrete(Mesh& mesh, const EquationOfState& eos, std::vector<Sink>& sinks,
             const SinkConfig& config, double dt) {
  if (sinks.empty()) return;
  const Domain& domain = mesh.domain();
  const Portions portions =
      recipes[static_cast<int>(config.recipe)]({mesh, eos, sinks, config, dt});

  std::vector<std::vector<Share<Intake>>> shares(portions.size());
  mesh.for_each_block([&](Block& block, int b) {
    const double dx = domain.cell_size(block.key.depth);
    for (const Portion& portion : portions[b]) {
      auto share = std::ranges::lower_bound(shares[b], portion.sink, {}, &Share<Intake>::sink);
      if (share == shares[b].end() || share->sink != portion.sink)
        share = shares[b].insert(share, {portion.sink, {}});
      const Sink& sink = sinks[portion.sink];
      if (portion.remaining) {
        replace_gas(block, portion, *portion.remaining, dx, sink, share->value);
      } else {
        const double kept = portion.remaining_density / block[field::density][portion.cell];
        take_excess(block, portion.cell, dx, portion.remaining_density, portion.offset, sink,
                    share->value);
        if (portion.is_adiabatic && eos.is_ideal())
          cool(block, portion.cell, std::pow(kept, eos.gamma - 1));
      }
    }
  });

  const std::vector<Intake> intakes = add_shares(mesh, shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    absorb(sinks[s], intakes[s]);
    sinks[s].position = domain.nearest_image(sinks[s].position);
    sinks[s].accreted = intakes[s].mass;
  }
}

}  // namespace infall::solver
