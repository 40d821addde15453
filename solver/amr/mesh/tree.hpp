#pragma once

#include <array>
#include <compare>
#include <limits>
#include <vector>

#include "solver/amr/mesh/forest.hpp"
#include "solver/core/domain.hpp"

namespace infall::solver {

inline constexpr int no_node = -1;

/// The depths from `coarsest` to `finest`; by default all.
struct Levels {
  int coarsest = 0, finest = std::numeric_limits<int>::max();

  bool has(int depth) const { return depth >= coarsest && depth <= finest; }
  auto operator<=>(const Levels&) const = default;  // NOLINT(modernize-use-nullptr): no pointer
};

struct Node {
  BlockKey key;
  int owner = 0;  ///< a parent goes with its first leaf among its children, or else its first child
  int leaf = -1;  ///< position among all leaves
  int parent = no_node;
  std::array<int, 8> children{no_node, no_node, no_node, no_node,
                              no_node, no_node, no_node, no_node};
  /// Across each face: the node of the same depth, else the coarser leaf, else none at a wall.
  std::array<int, 6> neighbours{};

  bool is_leaf() const { return leaf >= 0; }
};

/// The shape of the whole mesh, without cell data: leaves and their ancestors, each parent before
/// its children. Every rank holds it, so that plans need no communication.
class Tree {
 public:
  Tree(const Domain& domain, const Partition& partition);

  const Domain& domain() const { return domain_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  const Node& operator[](int node) const { return nodes_[node]; }
  int leaf_count() const { return static_cast<int>(leaf_nodes_.size()); }
  int node_of_leaf(int leaf) const { return leaf_nodes_[leaf]; }
  const Node& leaf(int leaf) const { return nodes_[leaf_nodes_[leaf]]; }
  int deepest() const { return deepest_; }
  int leaves_at(int depth) const { return leaves_at_[depth]; }
  /// The finest level that reaches the surface of the box.
  int deepest_at_surface() const { return deepest_at_surface_; }

  /// The node with this key, or else the leaf that covers it; none outside the walls.
  int find(BlockKey key) const;
  /// The leaves, in order, that reach within `margin` of a box, across periodic faces too.
  std::vector<int> leaves_near(const Box& box, double margin) const;
  std::vector<int> leaves_near(const Vec3& point, double radius) const {
    return leaves_near(Box{point, point}, radius);
  }

 private:
  int root_slot(const Int3& index) const;
  void insert(const BlockKey& key, int owner);

  Domain domain_;
  std::vector<Node> nodes_;
  std::vector<int> roots_, leaf_nodes_;
  std::vector<int> subtree_end_, leaves_at_;
  int deepest_ = 0, deepest_at_surface_ = 0;
};

}  // namespace infall::solver
