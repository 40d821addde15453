#include "solver/amr/initial_gas.hpp"

#include <algorithm>

#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/refinement.hpp"

namespace infall::solver {
namespace {

void fill_cell_by_cell(Mesh& mesh, const EquationOfState& eos, const Setup& setup) {
  const Domain& domain = mesh.domain();
  const bool is_first = mesh.tree().deepest() == domain.base_depth;
  mesh.for_each_block([&](Block& block, int b) {
    if (!is_first && mesh.former_depth(b) == block.key.depth) return;  // it has been filled
    const double dx = domain.cell_size(block.key.depth);
    for (int cell = 0; cell < block.cell_count(); ++cell) {
      const Vec3 centre = domain.cell_centre(block.key, block.cell(cell));
      set_state(eos, block, cell, setup.gas(centre, dx));
      if (!block.is_magnetised()) continue;
      const Vec3 stored = setup.magnetic_field(centre, dx) / gauss_per_unit;
      for (int a = 0; a < 3; ++a) block[field::magnetic + a][cell] = stored[a];
    }
  });
}

/// The block's own arrays, emptied, so that filling them takes no further memory.
GasPatch patch_of(const Domain& domain, Block& block) {
  for (int f = block.first_field; f < field::gas_count; ++f)
    std::fill_n(block[f], block.cell_count(), 0.0);
  GasPatch patch{.box = domain.box(block.key),
                 .cells = block.n,
                 .density = block[field::density],
                 .pressure = block[field::thermal]};
  for (int a = 0; a < 3; ++a) {
    patch.momentum[a] = block[field::momentum + a];
    if (block.is_magnetised()) patch.magnetic_field[a] = block[field::magnetic + a];
  }
  return patch;
}

/// Turns a patch's pressure and gauss into what a block stores.
void convert(const EquationOfState& eos, Block& block) {
  for (int cell = 0; cell < block.cell_count(); ++cell) {
    double& thermal = block[field::thermal][cell];
    const GasState gas{block[field::density][cell], block.velocity(cell), thermal};
    thermal = conserved_of(eos, gas)[field::thermal];
    for (int a = 0; a < 3 && block.is_magnetised(); ++a)
      block[field::magnetic + a][cell] /= gauss_per_unit;
  }
}

}  // namespace

std::vector<int> fill_from_setup(Mesh& mesh, const EquationOfState& eos, const Setup& setup) {
  if (!setup.fill) {
    fill_cell_by_cell(mesh, eos, setup);
    return present_depths(mesh.tree());
  }
  // The regrid has interpolated the new level, which is smoother than copying a coarser cell.
  const Domain& domain = mesh.domain();
  if (const int deepest = mesh.tree().deepest();
      deepest > domain.base_depth && domain.cell_size(deepest - 1) < 1.001 * setup.finest_detail)
    return present_depths(mesh.tree());

  std::vector<GasPatch> patches(mesh.blocks().size());
  mesh.for_each_block([&](Block& block, int b) { patches[b] = patch_of(domain, block); });
  setup.fill(patches);
  std::vector<int> depths(patches.size());
  mesh.for_each_block([&](Block& block, int b) {
    convert(eos, block);
    depths[b] = std::min(block.key.depth + (patches[b].is_too_coarse ? 1 : 0), domain.finest_depth);
  });
  return mesh.gather(std::move(depths));
}

}  // namespace infall::solver
