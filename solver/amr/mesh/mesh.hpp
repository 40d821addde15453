#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "solver/amr/mesh/block.hpp"
#include "solver/amr/mesh/forest.hpp"
#include "solver/amr/mesh/tree.hpp"
#include "solver/parallel/memory.hpp"
#include "solver/parallel/ranks.hpp"
#include "solver/parallel/threads.hpp"

namespace infall::solver {

/// The adaptive mesh: the whole tree, and the cells of this rank's leaves.
class Mesh {
 public:
  /// The base grid, all zero. `total_energy` says what field::thermal holds. With `by_level` each
  /// rank has a share of every level, and else one stretch of the space-filling curve.
  Mesh(const Domain& domain, bool total_energy, bool by_level = false);

  const Domain& domain() const { return tree_.domain(); }
  const Tree& tree() const { return tree_; }
  bool stores_total_energy() const { return total_energy_; }
  /// Fields run from here to field::count.
  int first_field() const {
    return domain().contents.magnetised ? field::magnetic : field::density;
  }
  std::int64_t cell_count() const {
    return std::int64_t{tree_.leaf_count()} * domain().cells_in_block();
  }
  /// Changes whenever the tree does; plans made for another value are stale.
  int generation() const { return generation_; }

  /// This rank's leaves, in the order of the tree.
  std::span<const Block> blocks() const { return blocks_; }
  std::span<Block> blocks() { return blocks_; }
  /// A leaf's position in blocks(), and the leaf at a position.
  int position(int leaf) const { return positions_[leaf]; }
  int leaf_at(int b) const { return leaves_[b]; }
  std::span<const int> leaves() const { return leaves_; }
  bool owns(int leaf) const { return positions_[leaf] >= 0; }
  const Block& block(int leaf) const { return blocks_[positions_[leaf]]; }
  Block& block(int leaf) { return blocks_[positions_[leaf]]; }
  /// The positions of the blocks on these levels, the coarsest first.
  std::span<const int> positions(const Levels& levels) const;

  /// Calls work(block, its position in blocks()) on all threads.
  template <class Work>
  void for_each_block(const Work& work) const {
    parallel::for_each_index(blocks_.size(), [&](int b) { work(blocks_[b], b); });
  }
  template <class Work>
  void for_each_block(const Work& work) {
    parallel::for_each_index(blocks_.size(), [&](int b) { work(blocks_[b], b); });
  }

  template <class Work>
  void for_each_block(const Levels& levels, const Work& work) const {
    const std::span<const int> at = positions(levels);
    parallel::for_each_index(at.size(), [&](int i) { work(blocks_[at[i]], at[i]); });
  }
  template <class Work>
  void for_each_block(const Levels& levels, const Work& work) {
    const std::span<const int> at = positions(levels);
    parallel::for_each_index(at.size(), [&](int i) { work(blocks_[at[i]], at[i]); });
  }

  /// From one item for each block of this rank, one for each leaf of the tree. Collective.
  template <class T>
  std::vector<T> gather(std::vector<T> by_block) const;
  /// From one list for each block, all items in the order of the leaves, whoever owns them.
  /// Collective.
  template <class T>
  std::vector<T> gather_lists(const std::vector<std::vector<T>>& by_block) const;

  /// Moves each leaf one level towards the depth wanted for it, as far as the balance between
  /// neighbours allows, and carries the cells over. Returns whether anything changed. Collective.
  bool regrid(std::vector<int> wanted_depth);
  /// The depth of the coarsest leaf that regrid() would split for these wishes, or the largest int.
  int coarsest_to_split(const std::vector<int>& wanted_depth) const;
  /// The depth at which a block's gas lay when settle() was last called.
  int former_depth(int b) const { return former_depths_[leaves_[b]]; }
  void settle();
  /// Grows the base grid into a mesh with these leaves, all zero. Collective.
  void rebuild(const std::vector<BlockKey>& leaves);

 private:
  Partition partition() const;
  Tree tree_of_forest() const;
  Block new_block(const BlockKey& key);
  void make_zero_blocks();
  void carry_cells_to(Tree tree);
  void index_blocks();

  bool total_energy_, by_level_;
  double memory_limit_;
  Forest forest_;
  Tree tree_;
  parallel::Pool pool_;
  std::vector<Block> blocks_;
  std::vector<int> leaves_, positions_, former_depths_;
  std::vector<int> by_depth_, first_at_depth_;
  int generation_ = 0;
};

template <class T>
std::vector<T> Mesh::gather(std::vector<T> by_block) const {
  std::vector<T> by_rank = parallel::gather(std::move(by_block));
  if (!by_level_ || parallel::rank_count() == 1) return by_rank;
  std::vector<int> next(parallel::rank_count() + 1);
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf) ++next[tree_.leaf(leaf).owner + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<T> by_leaf(by_rank.size());
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf)
    by_leaf[leaf] = by_rank[next[tree_.leaf(leaf).owner]++];
  return by_leaf;
}

template <class T>
std::vector<T> Mesh::gather_lists(const std::vector<std::vector<T>>& by_block) const {
  if (!by_level_ || parallel::rank_count() == 1) return parallel::gather_lists(by_block);
  struct Entry {
    int leaf;
    T item;
  };
  std::vector<Entry> entries;
  for (std::size_t b = 0; b < by_block.size(); ++b) {
    for (const T& item : by_block[b]) entries.push_back({leaves_[b], item});
  }
  entries = parallel::gather(std::move(entries));
  std::ranges::stable_sort(entries, {}, &Entry::leaf);
  std::vector<T> items;
  items.reserve(entries.size());
  for (const Entry& entry : entries) items.push_back(entry.item);
  return items;
}

}  // namespace infall::solver
