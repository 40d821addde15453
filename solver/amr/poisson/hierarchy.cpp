#include "solver/amr/poisson/hierarchy.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

/// Whether a node's neighbours, parent and children are all on its own rank.
bool is_inner(const Tree& tree, const Node& node) {
  const auto is_here = [&](int other) {
    return other == no_node || tree[other].owner == node.owner;
  };
  return is_here(node.parent) && std::ranges::all_of(node.neighbours, is_here) &&
         std::ranges::all_of(node.children, is_here);
}

}  // namespace

void Hierarchy::make(Mesh& mesh, int bottom_depth, bool periodic) {
  const Tree& tree = mesh.tree();
  levels.resize(tree.deepest() + 1);
  make_patches(mesh, bottom_depth, periodic);
  nodes_.assign(levels.size(), {});
  for (int n = 0; n < static_cast<int>(tree.nodes().size()); ++n) {
    nodes_[tree[n].key.depth].push_back(n);
  }
  for (int depth = bottom_depth; depth <= tree.deepest(); ++depth) {
    link_faces(mesh, nodes_[depth], levels[depth], periodic, false);
    if (depth > bottom_depth) link_parents(mesh, nodes_[depth], levels[depth]);
  }
}

void Hierarchy::select_parents(const Mesh& mesh, int depth, Level& parents) const {
  const Level& all = levels[depth];
  const auto is_parent = [](const NodePatch& patch) { return !patch.is_leaf; };
  parents.patches.clear();
  std::ranges::copy_if(all.patches, std::back_inserter(parents.patches), is_parent);
  parents.inner_patches = static_cast<int>(
      std::count_if(all.patches.begin(), all.patches.begin() + all.inner_patches, is_parent));
  std::vector<int> nodes;
  std::ranges::copy_if(nodes_[depth], std::back_inserter(nodes),
                       [&](int node) { return !mesh.tree()[node].is_leaf(); });
  link_faces(mesh, nodes, parents, true, true);
}

void Hierarchy::make_patches(Mesh& mesh, int bottom_depth, bool periodic) {
  const Tree& tree = mesh.tree();
  const int n = mesh.domain().block_cells;
  const auto is_wall = [&](const NodePatch& patch, int face) {
    return !periodic && patch.is_leaf && mesh.domain().on_surface(tree[patch.node].key, face);
  };
  for (Level& level : levels) level.patches.clear();
  std::size_t parents = 0, wall_count = 0;
  for (int i = 0; i < static_cast<int>(tree.nodes().size()); ++i) {
    if (tree[i].owner != parallel::rank() || tree[i].key.depth < bottom_depth) continue;
    NodePatch& patch = levels[tree[i].key.depth].patches.emplace_back();
    patch.node = i;
    patch.is_leaf = tree[i].is_leaf();
    parents += patch.is_leaf ? 0 : 1;
    for (int face = 0; face < 6; ++face) wall_count += is_wall(patch, face) ? 1 : 0;
  }
  parent_cells_.make_room(parents * 4 * field_stride(n));
  wall_values_.make_room(wall_count * n * n);

  double* next = parent_cells_.data();
  const auto take = [&] { return std::exchange(next, next + field_stride(n)); };
  patch_of_node_.assign(tree.nodes().size(), nullptr);
  walls.clear();
  for (Level& level : levels) {
    const auto outer = std::stable_partition(
        level.patches.begin(), level.patches.end(),
        [&](const NodePatch& patch) { return is_inner(tree, tree[patch.node]); });
    level.inner_patches = static_cast<int>(outer - level.patches.begin());
    for (NodePatch& patch : level.patches) {
      patch_of_node_[patch.node] = &patch;
      if (patch.is_leaf) {
        Block& block = mesh.block(tree[patch.node].leaf);
        // The acceleration is not needed again until the solve has replaced it.
        patch.potential = {block[field::potential], block[field::acceleration]};
        patch.source = block[field::density];
      } else {
        patch.potential = {take(), take()};
        patch.source = take();
        patch.restricted = take();
      }
      for (int face = 0; face < 6; ++face) {
        if (!is_wall(patch, face)) continue;
        walls.push_back({tree[patch.node].key, face, wall_values_.data() + walls.size() * n * n});
        patch.links[face].layer.fill({walls.back().values, 1, n});
      }
    }
  }
}

void Hierarchy::link_faces(const Mesh& mesh, const std::vector<int>& nodes, Level& level,
                           bool periodic, bool leaves_are_fixed) const {
  const Tree& tree = mesh.tree();
  const int n = mesh.domain().block_cells;
  std::unordered_map<int, NodePatch*> copies;
  for (std::size_t p = 0; p < level.patches.size() && leaves_are_fixed; ++p)
    copies[level.patches[p].node] = &level.patches[p];
  struct Pair {
    int node, face, parcel;
  };
  std::vector<Pair> pairs;
  level.faces.clear();
  level.sends.clear();
  for (const int node : nodes) {
    for (int face = 0; face < 6; ++face) {
      if (!periodic && mesh.domain().on_surface(tree[node].key, face)) continue;
      const int from = tree[tree[node].neighbours[face]].owner, to = tree[node].owner;
      if (from != parallel::rank() && to != parallel::rank()) continue;
      pairs.push_back(
          {node, face, from == to ? parallel::Mailbox::none : level.faces.add(from, to, n * n)});
    }
  }
  level.faces.seal();

  for (const Pair& pair : pairs) {
    const Node& node = tree[pair.node];
    const int beside = node.neighbours[pair.face];
    const bool coarser = tree[beside].key.depth < node.key.depth;
    const bool is_fixed = coarser || (leaves_are_fixed && tree[beside].is_leaf());
    std::array<Layer, 2> layer;
    for (int copy = 0; copy < 2; ++copy) {
      const NodePatch* donor = patch_of_node_[beside];
      layer[copy] = donor == nullptr
                        ? Layer{level.faces[pair.parcel], 1, n}
                        : Layer::of(donor->potential[is_fixed ? 0 : copy], n, opposite(pair.face));
    }
    NodePatch* patch = leaves_are_fixed ? copies[pair.node] : patch_of_node_[pair.node];
    if (patch == nullptr) {
      level.sends.push_back({layer, level.faces[pair.parcel]});
      continue;
    }
    if (coarser) {
      const Int3 corner = octant_corner(node.key.octant(), n);
      const auto axes = across(axis_of(pair.face));
      for (Layer& l : layer) l.data += corner[axes[0]] * l.step_u + corner[axes[1]] * l.step_v;
    }
    patch->links[pair.face] = {coarser ? NodePatch::Beyond::coarser : NodePatch::Beyond::same,
                               layer};
  }
}

void Hierarchy::link_parents(const Mesh& mesh, const std::vector<int>& nodes, Level& level) {
  const Tree& tree = mesh.tree();
  const int n = mesh.domain().block_cells, cells = n * n * n;
  level.up.clear();
  level.down.clear();
  for (const int node : nodes) {
    const int own = tree[node].owner, parents = tree[tree[node].parent].owner;
    if (own == parents) continue;
    level.up.add(own, parents, 2 * cells / 8);
    level.down.add(parents, own, cells);
  }
  level.up.seal();
  level.down.seal();

  int parcel = 0;
  for (const int node : nodes) {
    NodePatch *child = patch_of_node_[node], *parent = patch_of_node_[tree[node].parent];
    const int octant = tree[node].key.octant();
    if (child != nullptr && parent != nullptr) {
      const Int3 corner = octant_corner(octant, n);
      child->up_potential = CellView::packed(parent->potential[0], {n, n, n}).from(corner);
      child->up_residual = CellView::packed(parent->source, {n, n, n}).from(corner);
      parent->down[octant] = child->potential[0];
    } else if (child != nullptr) {
      child->up_potential = CellView::packed(level.up[parcel], {n / 2, n / 2, n / 2});
      child->up_residual = CellView::packed(level.up[parcel] + cells / 8, {n / 2, n / 2, n / 2});
      child->correction = level.down[parcel++];
    } else if (parent != nullptr) {
      parent->from_child[octant] = level.up[parcel];
      parent->down[octant] = level.down[parcel++];
    }
  }
}

}  // namespace infall::solver
