#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/amr/mesh/mesh.hpp"

namespace infall::solver {

/// Lengths that differ by less than this fraction are taken as equal, so that round-off cannot
/// break a symmetry.
inline constexpr double geometric_tolerance = 1e-9;

inline bool is_within(const Vec3& offset, double radius) {
  return dot(offset, offset) <= radius * radius * (1 + geometric_tolerance);
}

/// Calls visit(cell index, offset from the centre) for each cell of a block whose centre lies in a
/// sphere, across periodic faces too.
template <class Visit>
void for_cells_in_sphere(const Domain& domain, const BlockKey& key, const Vec3& centre,
                         double radius, const Visit& visit) {
  const int n = domain.block_cells;
  const double dx = domain.cell_size(key.depth);
  const Vec3 first = domain.cell_centre(key, {}) - centre;
  constexpr int largest_block = 16;
  std::array<std::array<int, largest_block>, 3> index;
  std::array<std::array<double, largest_block>, 3> offset;
  Int3 count{};
  for (int a = 0; a < 3; ++a) {
    for (int i = 0; i < n; ++i) {
      double d = first[a] + i * dx;
      if (domain.periodic(a)) d -= domain.size[a] * std::nearbyint(d / domain.size[a]);
      if (!is_within({d, 0, 0}, radius)) continue;
      index[a][count[a]] = i;
      offset[a][count[a]++] = d;
    }
  }
  for (int k = 0; k < count[2]; ++k) {
    for (int j = 0; j < count[1]; ++j) {
      for (int i = 0; i < count[0]; ++i) {
        const Vec3 d{offset[0][i], offset[1][j], offset[2][k]};
        if (is_within(d, radius)) visit(index[0][i] + n * (index[1][j] + n * index[2][k]), d);
      }
    }
  }
}

/// For each of this rank's blocks, which of the spheres reach it, in rising order.
inline std::vector<std::vector<int>> spheres_by_block(const Mesh& mesh,
                                                      const std::vector<Vec3>& centres,
                                                      double radius) {
  std::vector<std::vector<int>> spheres(mesh.blocks().size());
  for (int s = 0; s < static_cast<int>(centres.size()); ++s) {
    for (const int leaf : mesh.tree().leaves_near(centres[s], radius)) {
      if (mesh.owns(leaf)) spheres[mesh.position(leaf)].push_back(s);
    }
  }
  return spheres;
}

}  // namespace infall::solver
