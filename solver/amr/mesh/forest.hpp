#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "solver/core/domain.hpp"

namespace infall::solver {

/// All leaves along the space-filling curve, and the rank that owns each. Eight leaves with one
/// parent are always on one rank.
struct Partition {
  std::vector<BlockKey> leaves;
  std::vector<int> owners;

  /// Gives each rank an equal stretch of every level. A level's owners then depend on its own
  /// leaves alone, so a regrid of the finer levels leaves it where it is.
  void share_by_level(int ranks);
};

/// Whether the first eight of these keys, which follow the curve, are the children of one parent.
template <class Keys, class KeyOf>
bool begins_with_family(const Keys& keys, const KeyOf& key_of) {
  if (keys.size() < 8) return false;
  const BlockKey &first = key_of(keys[0]), &last = key_of(keys[7]);
  return first.depth > 0 && first.octant() == 0 && last.depth == first.depth &&
         last.ancestor(first.depth - 1) == first.ancestor(first.depth - 1);
}

/// The p4est octree: it refines, keeps neighbours within one level of each other across faces,
/// edges and corners, and shares the leaves out evenly. Every function is collective.
class Forest {
 public:
  using Rule = std::function<bool(const BlockKey&)>;

  /// The base grid.
  explicit Forest(const Domain& domain);
  ~Forest();

  /// Splits each leaf that `split` selects, then joins each family that `join` selects in full.
  void adapt(const Rule& split, const Rule& join);
  /// Splits leaves, and their children in turn, for as long as `split` selects them.
  void grow(const Rule& split);
  /// With one stretch of the curve for each rank.
  Partition partition() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace infall::solver
