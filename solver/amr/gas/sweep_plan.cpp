#include "solver/amr/gas/sweep_plan.hpp"

#include <algorithm>
#include <unordered_map>

#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

/// Whether a row goes on through this face. A periodic seam ends it, or it would have no start.
bool continues(const Tree& tree, const Node& node, int face) {
  if (tree.domain().on_surface(node.key, face)) return false;
  const Node& next = tree[node.neighbours[face]];
  return next.is_leaf() && next.key.depth == node.key.depth && next.owner == node.owner;
}

}  // namespace

void SweepPlan::make(const Mesh& mesh, int sweep_axis, const Levels& levels) {
  axis = sweep_axis;
  rows.clear();
  donations.clear();
  lagging_faces.clear();
  ghosts.clear();
  fluxes.clear();
  const Tree& tree = mesh.tree();
  const int face_values = (field::gas_count - mesh.first_field()) * mesh.domain().block_cells *
                          mesh.domain().block_cells;
  std::unordered_map<int, std::array<End, 2>> ends;
  End elsewhere;
  const auto end_of = [&](const Node& node, int side) -> End& {
    return mesh.owns(node.leaf) ? ends[node.leaf][side] : elsewhere;
  };
  const auto finer_beside = [&](const Node& node, int face, int quarter) -> const Node& {
    return tree[tree[node.neighbours[face]].children[octant_on(opposite(face), quarter)]];
  };
  const auto ask_for_fluxes = [&](const Node& node, int face) {
    std::array<int, 4> parcels{};
    for (int quarter = 0; quarter < 4; ++quarter) {
      const Node& finer = finer_beside(node, face, quarter);
      parcels[quarter] = fluxes.add(finer.owner, node.owner, face_values);
      end_of(finer, 1 - side_of(face)).flux = parcels[quarter];
    }
    return parcels;
  };

  int entries = 0;
  for (const Node& node : tree.nodes()) {
    const bool lags = node.key.depth == levels.coarsest - 1;
    if (!node.is_leaf() || !(lags || levels.has(node.key.depth))) continue;
    for (int side = 0; side < 2; ++side) {
      const int face = 2 * axis + side;
      if (node.neighbours[face] == no_node || continues(tree, node, face)) continue;
      const Node& beside = tree[node.neighbours[face]];
      if (lags) {
        if (beside.is_leaf()) continue;
        const std::array<int, 4> parcels = ask_for_fluxes(node, face);
        if (mesh.owns(node.leaf)) lagging_faces.push_back(parcels);
        continue;
      }
      End& end = end_of(node, side);
      const auto ask = [&](const Node& donor, int size) {
        const int parcel = ghosts.add(donor.owner, node.owner, size);
        if (mesh.owns(donor.leaf)) donations.push_back({donor.leaf, node.key, side, parcel});
        end.meets_other_rank |= donor.owner != node.owner;
        return parcel;
      };
      if (beside.is_leaf()) {
        end.beyond = beside.key.depth == node.key.depth ? Beyond::same : Beyond::coarser;
        end.ghosts[0] = ask(beside, pencil_ghosts * face_values);
        continue;
      }
      end.flux = fluxes.add(node.owner, node.owner, face_values);
      if (node.key.depth == levels.finest) {
        end.beyond = Beyond::ahead;
        if (mesh.owns(node.leaf)) end.entry = entries++;
        continue;
      }
      end.beyond = Beyond::finer;
      end.finer_fluxes = ask_for_fluxes(node, face);
      for (int quarter = 0; quarter < 4; ++quarter)
        end.ghosts[quarter] =
            ask(finer_beside(node, face, quarter), pencil_ghosts * face_values / 4);
    }
  }
  ghosts.seal_without_room();
  fluxes.seal_without_room();

  for (const int leaf : mesh.leaves()) {
    const Node* node = &tree.leaf(leaf);
    if (!levels.has(node->key.depth) || continues(tree, *node, 2 * axis)) continue;
    Row& row = rows.emplace_back();
    row.ends[0] = end_of(*node, 0);
    row.leaves.push_back(leaf);
    while (continues(tree, *node, 2 * axis + 1)) {
      node = &tree[node->neighbours[2 * axis + 1]];
      row.leaves.push_back(node->leaf);
    }
    row.ends[1] = end_of(*node, 1);
  }
  const auto outer = std::stable_partition(rows.begin(), rows.end(), [](const Row& row) {
    return !row.ends[0].meets_other_rank && !row.ends[1].meets_other_rank;
  });
  inner_rows = static_cast<int>(outer - rows.begin());
}

}  // namespace infall::solver
