#include "solver/amr/mesh/tree.hpp"

#include <algorithm>
#include <cmath>

namespace infall::solver {

Tree::Tree(const Domain& domain, const Partition& partition)
    : domain_(domain),
      roots_(domain.roots[0] * domain.roots[1] * domain.roots[2], no_node),
      leaves_at_(domain.finest_depth + 1) {
  for (const BlockKey& key : partition.leaves) insert(key, partition.owners[leaf_count()]);
  subtree_end_.resize(nodes_.size());
  for (int n = static_cast<int>(nodes_.size()) - 1; n >= 0; --n) {
    Node& node = nodes_[n];
    subtree_end_[n] = node.is_leaf() ? n + 1 : subtree_end_[node.children[7]];
    for (int face = 0; face < 6; ++face) {
      BlockKey beside = node.key;
      beside.index[axis_of(face)] += 2 * side_of(face) - 1;
      node.neighbours[face] = find(beside);
      if (domain.on_surface(node.key, face))
        deepest_at_surface_ = std::max(deepest_at_surface_, node.key.depth);
    }
    if (node.is_leaf()) continue;
    const auto leaf =
        std::ranges::find_if(node.children, [&](int c) { return nodes_[c].is_leaf(); });
    node.owner = nodes_[leaf == node.children.end() ? node.children[0] : *leaf].owner;
  }
}

int Tree::root_slot(const Int3& index) const {
  return index[0] + domain_.roots[0] * (index[1] + domain_.roots[1] * index[2]);
}

void Tree::insert(const BlockKey& key, int owner) {
  int parent = no_node;
  for (int depth = 0; depth <= key.depth; ++depth) {
    const BlockKey ancestor = key.ancestor(depth);
    int& link =
        depth == 0 ? roots_[root_slot(ancestor.index)] : nodes_[parent].children[ancestor.octant()];
    const bool is_new = link == no_node;
    if (is_new) link = static_cast<int>(nodes_.size());
    const int node = link;
    if (is_new) nodes_.push_back({.key = ancestor, .owner = owner, .parent = parent});
    parent = node;
  }
  nodes_[parent].leaf = leaf_count();
  leaf_nodes_.push_back(parent);
  ++leaves_at_.at(key.depth);
  deepest_ = std::max(deepest_, key.depth);
}

int Tree::find(BlockKey key) const {
  for (int a = 0; a < 3; ++a) {
    const int blocks = domain_.blocks(a, key.depth);
    if (key.index[a] >= 0 && key.index[a] < blocks) continue;
    if (!domain_.periodic(a)) return no_node;
    key.index[a] = (key.index[a] % blocks + blocks) % blocks;
  }
  int node = roots_[root_slot(key.ancestor(0).index)];
  for (int depth = 1; depth <= key.depth && !nodes_[node].is_leaf(); ++depth) {
    node = nodes_[node].children[key.ancestor(depth).octant()];
  }
  return node;
}

std::vector<int> Tree::leaves_near(const Box& box, double margin) const {
  const Vec3 centre = box.centre(), half = 0.5 * (box.upper - box.lower);
  std::vector<int> leaves;
  for (int n = 0; n < static_cast<int>(nodes_.size());) {
    const Node& node = nodes_[n];
    const double node_half = 0.5 * domain_.block_size(node.key.depth);
    Vec3 gap = domain_.nearest_image(domain_.box(node.key).centre() - centre);
    for (int a = 0; a < 3; ++a) gap[a] = std::max(std::abs(gap[a]) - half[a] - node_half, 0.0);
    const bool near = dot(gap, gap) <= margin * margin;
    if (near && node.is_leaf()) leaves.push_back(node.leaf);
    n = near ? n + 1 : subtree_end_[n];
  }
  return leaves;
}

}  // namespace infall::solver
