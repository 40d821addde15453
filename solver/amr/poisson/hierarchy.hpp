#pragma once

#include <array>
#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/amr/mesh/stencil.hpp"
#include "solver/parallel/mailbox.hpp"

namespace infall::solver {

/// One node of the tree as multigrid sees it. A leaf works in its block's own fields.
struct NodePatch {
  enum class Beyond { same, coarser, wall };
  struct Link {
    Beyond beyond = Beyond::wall;
    /// The neighbour's nearest layer in each copy of the potential, read in place if it is on this
    /// rank. At a wall, the values on the face itself, or null for zero.
    std::array<Layer, 2> layer;
  };

  int node = no_node;
  bool is_leaf = false;
  /// The potential, and the copy that smoothing alternates with.
  std::array<double*, 2> potential{};
  /// A leaf's density; a parent's right-hand side times the cell size squared.
  double* source = nullptr;
  /// A parent's potential as it was restricted.
  double* restricted = nullptr;
  std::array<Link, 6> links;
  /// Where the restricted potential and residual go: into the parent, or into a parcel for it.
  CellView up_potential, up_residual;
  /// The correction from a parent on another rank.
  const double* correction = nullptr;
  /// Where a parent adds each child's correction: its potential, or a parcel for it.
  std::array<double*, 8> down{};
  /// The parcel from each child that is on another rank.
  std::array<double*, 8> from_child{};
};

/// The levels of the tree as multigrid levels, with all pointers and messages worked out once per
/// regrid. A level holds every node of its depth, leaf or parent.
class Hierarchy {
 public:
  struct Level {
    struct Send {
      std::array<Layer, 2> layer;
      double* parcel;
    };
    std::vector<NodePatch> patches;
    int inner_patches = 0;  ///< these come first, and have no part in any message
    std::vector<Send> sends;
    parallel::Mailbox faces;
    parallel::Mailbox up, down;  ///< to and from the level below
  };
  /// A face of a leaf on the surface of an isolated box, with the potential on it.
  struct Wall {
    BlockKey key;
    int face;
    double* values;
  };

  void make(Mesh& mesh, int bottom_depth, bool periodic);
  /// The parents of one depth, without its leaves, which they see as fixed boundary values.
  /// Messages up and down stay with `levels`.
  void select_parents(const Mesh& mesh, int depth, Level& parents) const;

  std::vector<Level> levels;  ///< by depth; empty below the bottom
  std::vector<Wall> walls;

 private:
  void make_patches(Mesh& mesh, int bottom_depth, bool periodic);
  void link_faces(const Mesh& mesh, const std::vector<int>& nodes, Level& level, bool periodic,
                  bool leaves_are_fixed) const;
  void link_parents(const Mesh& mesh, const std::vector<int>& nodes, Level& level);

  std::vector<std::vector<int>> nodes_;  ///< by depth
  std::vector<NodePatch*> patch_of_node_;
  parallel::Buffer parent_cells_, wall_values_;
};

}  // namespace infall::solver
