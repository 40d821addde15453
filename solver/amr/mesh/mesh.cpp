#include "solver/amr/mesh/mesh.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/error.hpp"
#include "solver/amr/mesh/transfer.hpp"
#include "solver/parallel/mailbox.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

/// Whether all of a parent's children are leaves that want to go, and no neighbour will be two
/// levels finer than the parent. p4est would undo such a join, but only after a whole regrid.
bool can_join(const Tree& tree, const Node& parent, const std::vector<int>& wanted_depth) {
  const auto stays_within = [&](int node, int depth) {
    return tree[node].is_leaf() && wanted_depth[tree[node].leaf] <= depth;
  };
  const int depth = parent.key.depth;
  if (!std::all_of(parent.children.begin(), parent.children.end(),
                   [&](int child) { return stays_within(child, depth); })) {
    return false;
  }
  const Int3 corner = tree[parent.children[0]].key.index;
  for (int i = 0; i < 64; ++i) {
    const int beside = tree.find(
        {depth + 1, {corner[0] - 1 + i % 4, corner[1] - 1 + i / 4 % 4, corner[2] - 1 + i / 16}});
    if (beside != no_node && !stays_within(beside, depth + 1)) return false;
  }
  return true;
}

/// What one old leaf gives to one new leaf: all of it, or an eighth if the new leaf is its parent.
struct Gift {
  int from = 0, to = 0;  ///< old and new leaf
  int position = 0;      ///< of the new leaf, if it is on this rank
  int parcel = parallel::Mailbox::none;
};

Int3 gift_shape(const BlockKey& from, const BlockKey& to, int n) {
  const int side = to.depth < from.depth ? n / 2 : n;
  return {side, side, side};
}

CellView gift_place(const BlockKey& from, Block& to) {
  const CellView all = to.view().from_field(to.first_field);
  return to.key.depth < from.depth ? all.from(octant_corner(from.octant(), to.n)) : all;
}

/// `out` begins at the first field.
void make_gift(const Block& from, const BlockKey& to, const CellView& out, bool total_energy) {
  const int n = from.n, fields = field::carried_count - from.first_field;
  const ConstCellView in = from.view().from_field(from.first_field);
  const Int3 half{n / 2, n / 2, n / 2};
  if (to.depth == from.key.depth) {
    copy_cells(in, out, {n, n, n}, fields);
  } else if (to.depth < from.key.depth) {
    restrict_cells(in, out, half, fields);
  } else {
    prolong_gas(from, octant_corner(to.octant(), n), half, out, total_energy);
    for (int f = field::gas_count; f < field::carried_count; ++f) {
      std::array<double*, 8> children{};
      children[to.octant()] = out.from_field(f - from.first_field).data;
      std::fill_n(children[to.octant()], from.cell_count(), 0.0);
      add_interpolated(from[f], children, n);
    }
  }
}

}  // namespace

Mesh::Mesh(const Domain& domain, bool total_energy, bool by_level)
    : total_energy_(total_energy),
      by_level_(by_level),
      memory_limit_(parallel::memory_limit()),
      forest_(domain),
      tree_(domain, partition()),
      pool_((field::count - first_field()) * field_stride(domain.block_cells)) {
  make_zero_blocks();
}

Partition Mesh::partition() const {
  Partition partition = forest_.partition();
  if (by_level_) partition.share_by_level(parallel::rank_count());
  return partition;
}

Tree Mesh::tree_of_forest() const {
  const Partition partition = this->partition();
  const double cells = 1.0 * partition.leaves.size() * domain().cells_in_block();
  if (cells * domain().contents.bytes > memory_limit_) {
    throw RunError(fmt::format(
        "refining to {:.3g} cells needs about {:.3g} GB of memory and there are {:.3g} GB; lower "
        "mesh.levels or refinement.jeans_cells, or use more machines",
        cells, cells * domain().contents.bytes / 1e9, memory_limit_ / 1e9));
  }
  return {domain(), partition};
}

Block Mesh::new_block(const BlockKey& key) {
  const int n = domain().block_cells;
  return {key, n, pool_.take() - first_field() * field_stride(n), first_field()};
}

void Mesh::make_zero_blocks() {
  for (Block& block : blocks_) pool_.give_back(block[first_field()]);
  blocks_.clear();
  for (const Node& node : tree_.nodes()) {
    if (node.is_leaf() && node.owner == parallel::rank()) {
      blocks_.push_back(new_block(node.key));
    }
  }
  for_each_block(
      [](Block& block, int) { std::fill(block[block.first_field], block[field::count], 0.0); });
  index_blocks();
  settle();
}

void Mesh::index_blocks() {
  leaves_.clear();
  positions_.assign(tree_.leaf_count(), -1);
  first_at_depth_.assign(domain().finest_depth + 2, 0);
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf) {
    if (tree_.leaf(leaf).owner != parallel::rank()) continue;
    positions_[leaf] = static_cast<int>(leaves_.size());
    leaves_.push_back(leaf);
    ++first_at_depth_[tree_.leaf(leaf).key.depth + 1];
  }
  std::partial_sum(first_at_depth_.begin(), first_at_depth_.end(), first_at_depth_.begin());
  std::vector<int> next = first_at_depth_;
  by_depth_.resize(blocks_.size());
  for (int b = 0; b < std::ssize(blocks_); ++b) by_depth_[next[blocks_[b].key.depth]++] = b;
  ++generation_;
}

std::span<const int> Mesh::positions(const Levels& levels) const {
  const int end = first_at_depth_[std::min(levels.finest, domain().finest_depth) + 1];
  return std::span(by_depth_).first(end).subspan(first_at_depth_[levels.coarsest]);
}

void Mesh::settle() {
  former_depths_.resize(tree_.leaf_count());
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf)
    former_depths_[leaf] = tree_.leaf(leaf).key.depth;
}

void Mesh::rebuild(const std::vector<BlockKey>& leaves) {
  const Tree model(domain(), {leaves, std::vector<int>(leaves.size())});
  forest_.grow([&](const BlockKey& key) { return !model[model.find(key)].is_leaf(); });
  tree_ = tree_of_forest();
  make_zero_blocks();
}

// A leaf that splits takes its coarser neighbours along, and they take theirs.
int Mesh::coarsest_to_split(const std::vector<int>& wanted_depth) const {
  std::vector<int> splitting;
  std::vector<bool> splits(tree_.leaf_count());
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf) {
    splits[leaf] = std::min(wanted_depth[leaf], domain().finest_depth) > tree_.leaf(leaf).key.depth;
    if (splits[leaf]) splitting.push_back(leaf);
  }
  int coarsest = std::numeric_limits<int>::max();
  for (std::size_t i = 0; i < splitting.size(); ++i) {
    const auto [depth, at] = tree_.leaf(splitting[i]).key;
    coarsest = std::min(coarsest, depth);
    for (int j = 0; j < 27; ++j) {
      const int beside =
          tree_.find({depth, {at[0] - 1 + j % 3, at[1] - 1 + j / 3 % 3, at[2] - 1 + j / 9}});
      if (beside == no_node || tree_[beside].key.depth == depth || splits[tree_[beside].leaf])
        continue;
      splits[tree_[beside].leaf] = true;
      splitting.push_back(tree_[beside].leaf);
    }
  }
  return coarsest;
}

bool Mesh::regrid(std::vector<int> wanted_depth) {
  bool changes = false;
  for (int leaf = 0; leaf < tree_.leaf_count(); ++leaf) {
    int& wanted = wanted_depth[leaf];
    wanted = std::clamp(wanted, domain().base_depth, domain().finest_depth);
    changes |= wanted > tree_.leaf(leaf).key.depth;
  }
  std::vector<bool> joins;
  for (const Node& node : tree_.nodes()) {
    joins.push_back(!node.is_leaf() && can_join(tree_, node, wanted_depth));
    changes |= joins.back();
  }
  if (!changes) return false;

  forest_.adapt(
      [&](const BlockKey& key) { return wanted_depth[tree_[tree_.find(key)].leaf] > key.depth; },
      [&](const BlockKey& key) -> bool { return joins[tree_.find(key.ancestor(key.depth - 1))]; });
  carry_cells_to(tree_of_forest());
  return true;
}

void Mesh::carry_cells_to(Tree tree) {
  const int n = domain().block_cells, fields = field::carried_count - first_field();
  std::vector<Block> blocks;
  std::vector<bool> kept(blocks_.size());
  std::vector<Gift> gifts;
  std::vector<int> former_depths(tree.leaf_count());
  parallel::Mailbox mail;
  for (int leaf = 0; leaf < tree.leaf_count(); ++leaf) {
    const Node& node = tree.leaf(leaf);
    const Node& old = tree_[tree_.find(node.key)];
    former_depths[leaf] = former_depths_[old.is_leaf() ? old.leaf : tree_[old.children[0]].leaf];
    if (node.owner == parallel::rank()) {
      if (old.key == node.key && old.is_leaf() && owns(old.leaf)) {
        blocks.push_back(block(old.leaf));
        kept[position(old.leaf)] = true;
        continue;
      }
      blocks.push_back(new_block(node.key));
    }
    for (int child = 0; child < (old.is_leaf() ? 1 : 8); ++child) {
      const Node& donor = old.is_leaf() ? old : tree_[old.children[child]];
      const int side = gift_shape(donor.key, node.key, n)[0];
      Gift gift{donor.leaf, leaf, static_cast<int>(blocks.size()) - 1};
      if (donor.owner != node.owner) {
        gift.parcel = mail.add(donor.owner, node.owner, side * side * side * fields);
      }
      if (owns(donor.leaf) || node.owner == parallel::rank()) gifts.push_back(gift);
    }
  }
  mail.seal();

  parallel::for_each_index(gifts.size(), [&](int g) {
    const Gift& gift = gifts[g];
    if (!owns(gift.from)) return;
    const Block& from = block(gift.from);
    const BlockKey& to = tree.leaf(gift.to).key;
    make_gift(from, to,
              gift.parcel == parallel::Mailbox::none
                  ? gift_place(from.key, blocks[gift.position])
                  : CellView::packed(mail[gift.parcel], gift_shape(from.key, to, n)),
              total_energy_);
  });
  mail.deliver();
  parallel::for_each_index(gifts.size(), [&](int g) {
    const Gift& gift = gifts[g];
    if (owns(gift.from)) return;
    const BlockKey& from = tree_.leaf(gift.from).key;
    Block& to = blocks[gift.position];
    const Int3 shape = gift_shape(from, to.key, n);
    copy_cells(CellView::packed(mail[gift.parcel], shape), gift_place(from, to), shape, fields);
  });

  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    if (!kept[b]) pool_.give_back(blocks_[b][first_field()]);
  }
  blocks_ = std::move(blocks);
  former_depths_ = std::move(former_depths);
  tree_ = std::move(tree);
  index_blocks();
}

}  // namespace infall::solver
