#include "solver/amr/poisson/self_gravity.hpp"

#include <algorithm>

#include "solver/amr/poisson/cell_tree.hpp"
#include "solver/amr/poisson/isolated_walls.hpp"
#include "solver/amr/poisson/multigrid.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {
namespace {

double mean_density(const Mesh& mesh) {
  const Domain& domain = mesh.domain();
  parallel::GlobalSums sum(1);
  mesh.for_each_block([&](const Block& block, int) {
    simd::Pack density = 0;
    for (int i = 0; i < block.cell_count(); i += simd::width) {
      density += simd::load(block[field::density] + i);
    }
    sum.add(0, std::ldexp(reduce(density), -3 * block.key.depth));
  });
  return sum.totals()[0] /
         (1.0 * domain.roots[0] * domain.roots[1] * domain.roots[2] * domain.cells_in_block());
}

/// Gas cannot pull itself along. But two cells on different levels, or in a tree, do not pull each
/// other quite equally, so the errors of the forces have a sum. This takes it out by the change
/// that is smallest over the volume, which is one in proportion to the density. Thin gas, which had
/// no part in the sum, then keeps its acceleration.
void remove_net_force(Mesh& mesh) {
  parallel::GlobalSums sums(4);
  mesh.for_each_block([&](const Block& block, int) {
    std::array<simd::Pack, 4> sum{0, 0, 0, 0};
    for (int i = 0; i < block.cell_count(); i += simd::width) {
      const simd::Pack density = simd::load(block[field::density] + i);
      for (int a = 0; a < 3; ++a)
        sum[a] += density * simd::load(block[field::acceleration + a] + i);
      sum[3] += density * density;
    }
    for (int k = 0; k < 4; ++k) sums.add(k, std::ldexp(reduce(sum[k]), -3 * block.key.depth));
  });
  const std::vector<double> totals = sums.totals();
  mesh.for_each_block([&](Block& block, int) {
    for (int a = 0; a < 3; ++a) {
      const double excess = totals[a] / totals[3];
      double* acceleration = block[field::acceleration + a];
      for (int i = 0; i < block.cell_count(); i += simd::width)
        simd::store(acceleration + i,
                    simd::load(acceleration + i) - excess * simd::load(block[field::density] + i));
    }
  });
}

}  // namespace

SelfGravity::SelfGravity(const Domain& domain, const GravityConfig& config) : config_(config) {
  if (!config.enabled) return;
  if (config.tree) {
    tree_ = std::make_unique<CellTree>(config.opening_angle);
  } else {
    multigrid_ = std::make_unique<Multigrid>(domain, config.periodic);
  }
}
SelfGravity& SelfGravity::operator=(SelfGravity&&) noexcept = default;
SelfGravity::~SelfGravity() = default;

int SelfGravity::solve(Mesh& mesh, double elapsed) {
  if (!config_.enabled) {
    mesh.for_each_block([](Block& block, int) {
      std::fill_n(block[field::acceleration], 3 * field_stride(block.n), 0.0);
    });
    return 0;
  }
  if (tree_) {
    tree_->solve(mesh);
    remove_net_force(mesh);
    return 0;
  }
  // For the length of the solve, the rate's field holds the old potential.
  const auto for_each_cell = [&](const auto& update) {
    if (elapsed == 0) return;
    mesh.for_each_block([&](Block& block, int) {
      double *potential = block[field::potential], *rate = block[field::potential_rate];
      const int count = block.cell_count();
#pragma omp simd
      for (int i = 0; i < count; ++i) update(potential[i], rate[i]);
    });
  };
  for_each_cell([=](double& potential, double& rate) {
    rate = std::exchange(potential, potential + elapsed * rate);
  });
  const auto& walls = multigrid_->prepare(mesh);
  if (!config_.periodic) find_wall_potential(mesh, walls);
  const int cycles =
      multigrid_->solve(mesh, config_.periodic ? mean_density(mesh) : 0, config_.tolerance);
  multigrid_->find_acceleration(mesh);
  if (mesh.domain().finest_depth > mesh.domain().base_depth) remove_net_force(mesh);
  for_each_cell([frequency = 1 / elapsed](double potential, double& rate) {
    rate = (potential - rate) * frequency;
  });
  return cycles;
}

}  // namespace infall::solver
