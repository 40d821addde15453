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
  const NetForce net = net_force(mesh);
  mesh.for_each_block([&](Block& block, int) {
    for (int a = 0; a < 3; ++a) {
      const double excess = net.force[a] / net.density_squared;
      double* acceleration = block[field::acceleration + a];
      for (int i = 0; i < block.cell_count(); i += simd::width)
        simd::store(acceleration + i,
                    simd::load(acceleration + i) - excess * simd::load(block[field::density] + i));
    }
  });
}

/// Calls update(potential, rate) for each cell.
template <class Update>
void update_potential(Block& block, const Update& update) {
  double *potential = block[field::potential], *rate = block[field::potential_rate];
  const int count = block.cell_count();
#pragma omp simd
  for (int i = 0; i < count; ++i) update(potential[i], rate[i]);
}

}  // namespace

NetForce net_force(const Mesh& mesh) {
  constexpr int count = 5;
  parallel::GlobalSums sums(count);
  mesh.for_each_block([&](const Block& block, int) {
    std::array<simd::Pack, count> sum{0, 0, 0, 0, 0};
    for (int i = 0; i < block.cell_count(); i += simd::width) {
      const simd::Pack density = simd::load(block[field::density] + i);
      for (int a = 0; a < 3; ++a)
        sum[a] += density * simd::load(block[field::acceleration + a] + i);
      sum[3] += density;
      sum[4] += density * density;
    }
    for (int k = 0; k < count; ++k) sums.add(k, std::ldexp(reduce(sum[k]), -3 * block.key.depth));
  });
  const std::vector<double> totals = sums.totals();
  return {{totals[0], totals[1], totals[2]}, totals[3], totals[4]};
}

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
  return solve(
      mesh, 0, [=](int) { return elapsed; }, elapsed);
}

int SelfGravity::solve(Mesh& mesh, int coarsest, const std::function<double(int)>& elapsed) {
  return solve(mesh, coarsest, elapsed, 0);
}

void SelfGravity::extrapolate(Mesh& mesh, const Levels& levels, double time) const {
  if (!multigrid_ || time == 0) return;
  mesh.for_each_block(levels, [&](Block& block, int) {
    update_potential(block, [=](double& potential, double rate) { potential += time * rate; });
  });
}

void SelfGravity::recall(const Mesh& mesh) {
  if (multigrid_ && config_.periodic) background_ = mean_density(mesh);
}

int SelfGravity::solve(Mesh& mesh, int coarsest, const std::function<double(int)>& elapsed,
                       double behind) {
  const Levels levels{coarsest};
  if (!config_.enabled) {
    mesh.for_each_block(levels, [](Block& block, int) {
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
  mesh.for_each_block(levels, [&](Block& block, int b) {
    if (elapsed(b) == 0) return;
    update_potential(block, [behind, back = elapsed(b) - behind](double& potential, double& rate) {
      rate = std::exchange(potential, potential + behind * rate) - back * rate;
    });
  });
  const bool is_whole = coarsest <= mesh.domain().base_depth;
  const auto& walls = multigrid_->prepare(mesh);
  if (is_whole) config_.periodic ? recall(mesh) : find_wall_potential(mesh, walls);
  const int cycles = multigrid_->solve(mesh, background_, config_.tolerance, coarsest);
  multigrid_->find_acceleration(mesh, coarsest);
  if (is_whole && mesh.domain().finest_depth > mesh.domain().base_depth) remove_net_force(mesh);
  mesh.for_each_block(levels, [&](Block& block, int b) {
    if (elapsed(b) == 0) return;
    update_potential(block, [frequency = 1 / elapsed(b)](double potential, double& rate) {
      rate = (potential - rate) * frequency;
    });
  });
  return cycles;
}

}  // namespace infall::solver
