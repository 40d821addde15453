// How gas leaves the mesh for a sink; creation and accretion share this.
#pragma once

#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/sinks/intake.hpp"

namespace infall::solver {

/// Lowers a cell to the threshold density at the same velocity and temperature scale, and adds the
/// excess to the intake of a sink from which the cell lies at `offset`. A magnetic field stays.
/// A thinner cell is raised, and its excess is negative.
inline void take_excess(Block& block, int cell, double cell_size, double threshold,
                        const Vec3& offset, const Sink& sink, Intake& intake) {
  const double density = block[field::density][cell];
  intake.add((density - threshold) * cell_size * cell_size * cell_size, offset,
             block.velocity(cell) - sink.velocity);
  for (int f = 0; f < field::gas_count; ++f) block[f][cell] *= threshold / density;
  block[field::density][cell] = threshold;
}

/// One block's part of a sum that belongs to a sink.
template <class T>
struct Share {
  int sink;
  T value;
};

/// Adds up every block's shares in the order of the leaves, whoever owns them. Collective.
template <class T>
std::vector<T> add_shares(const Mesh& mesh, const std::vector<std::vector<Share<T>>>& by_block,
                          std::size_t sinks) {
  std::vector<T> totals(sinks);
  for (const Share<T>& share : mesh.gather_lists(by_block)) totals[share.sink] += share.value;
  return totals;
}

inline std::vector<Vec3> positions_of(const std::vector<Sink>& sinks) {
  std::vector<Vec3> positions;
  positions.reserve(sinks.size());
  for (const Sink& sink : sinks) positions.push_back(sink.position);
  return positions;
}

}  // namespace infall::solver
