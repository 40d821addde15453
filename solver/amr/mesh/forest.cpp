#include "solver/amr/mesh/forest.hpp"

#include <p8est_extended.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

BlockKey key_of(const p8est_t* forest, p4est_topidx_t tree, const p8est_quadrant_t& quadrant) {
  const p8est_connectivity_t* brick = forest->connectivity;
  const double* root = brick->vertices + 3 * brick->tree_to_vertex[P8EST_CHILDREN * tree];
  const Int3 corner{quadrant.x, quadrant.y, quadrant.z};
  BlockKey key{quadrant.level, {}};
  for (int a = 0; a < 3; ++a) {
    key.index[a] = (static_cast<int>(std::lround(root[a])) << key.depth) +
                   (corner[a] >> (P8EST_MAXLEVEL - key.depth));
  }
  return key;
}

int selects(p8est_t* forest, p4est_topidx_t tree, p8est_quadrant_t* quadrant) {
  return (*static_cast<const Forest::Rule*>(forest->user_pointer))(key_of(forest, tree, *quadrant));
}

int selects_family(p8est_t* forest, p4est_topidx_t tree, p8est_quadrant_t** family) {
  return std::all_of(family, family + P8EST_CHILDREN,
                     [&](p8est_quadrant_t* child) { return selects(forest, tree, child); });
}

}  // namespace

struct Forest::State {
  p8est_connectivity_t* brick = nullptr;
  p8est_t* forest = nullptr;

  void use(const Rule& rule) const { forest->user_pointer = const_cast<Rule*>(&rule); }
  void settle() const {
    p8est_balance(forest, P8EST_CONNECT_FULL, nullptr);
    // A family stays on one rank, or whether it can be joined would depend on the partition.
    p8est_partition(forest, /*allow_for_coarsening=*/1, nullptr);
  }
};

Forest::Forest(const Domain& domain) : state_(std::make_unique<State>()) {
  [[maybe_unused]] static const bool started = [] {
    sc_init(MPI_COMM_WORLD, 0, 0, nullptr, SC_LP_ERROR);
    p4est_init(nullptr, SC_LP_ERROR);
    return true;
  }();
  state_->brick =
      p8est_connectivity_new_brick(domain.roots[0], domain.roots[1], domain.roots[2],
                                   domain.periodic(0), domain.periodic(1), domain.periodic(2));
  state_->forest = p8est_new_ext(MPI_COMM_WORLD, state_->brick, 0, domain.base_depth,
                                 /*fill_uniform=*/1, 0, nullptr, nullptr);
  state_->settle();
}

Forest::~Forest() {
  p8est_destroy(state_->forest);
  p8est_connectivity_destroy(state_->brick);
}

void Forest::adapt(const Rule& split, const Rule& join) {
  state_->use(split);
  p8est_refine(state_->forest, /*refine_recursive=*/0, selects, nullptr);
  state_->use(join);
  p8est_coarsen(state_->forest, /*coarsen_recursive=*/0, selects_family, nullptr);
  state_->settle();
}

void Forest::grow(const Rule& split) {
  state_->use(split);
  p8est_refine(state_->forest, /*refine_recursive=*/1, selects, nullptr);
  state_->settle();
}

Partition Forest::partition() const {
  const p8est_t* forest = state_->forest;
  std::vector<BlockKey> mine;
  for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t) {
    sc_array_t* quadrants = &p8est_tree_array_index(forest->trees, t)->quadrants;
    for (std::size_t q = 0; q < quadrants->elem_count; ++q) {
      mine.push_back(key_of(forest, t, *p8est_quadrant_array_index(quadrants, q)));
    }
  }
  Partition partition{parallel::gather(std::move(mine)), {}};
  for (int rank = 0; rank < forest->mpisize; ++rank)
    partition.owners.resize(forest->global_first_quadrant[rank + 1], rank);
  return partition;
}

void Partition::share_by_level(int ranks) {
  std::array<std::int64_t, P8EST_MAXLEVEL + 1> all{}, earlier{};
  for (const BlockKey& key : leaves) ++all[key.depth];
  for (std::size_t leaf = 0; leaf < leaves.size();) {
    const int depth = leaves[leaf].depth;
    const int count = begins_with_family(std::span(leaves).subspan(leaf), std::identity()) ? 8 : 1;
    const auto owner = (2 * earlier[depth] + count) * ranks / (2 * all[depth]);
    std::fill_n(&owners[leaf], count, static_cast<int>(owner));
    earlier[depth] += count;
    leaf += count;
  }
}

}  // namespace infall::solver
