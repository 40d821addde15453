// The cells around each sink, as the accretion recipes read them and ask for their gas.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/amr/mesh/sphere.hpp"
#include "solver/amr/sinks/accretion.hpp"
#include "solver/amr/sinks/transfer_of_gas.hpp"

namespace infall::solver {

/// A cell, as one sink sees it.
struct ZoneCell {
  const Block& block;
  int index;
  Vec3 offset;  ///< from the sink
  double size;
  const Sink& sink;

  double density() const { return block[field::density][index]; }
  double volume() const { return size * size * size; }
  double mass() const { return density() * volume(); }
  /// In the sink's frame.
  Vec3 velocity() const { return block.velocity(index) - sink.velocity; }

  /// The same once the half kick that is still due has come. Without it, gas at rest would seem to
  /// rise. `dt` is the step.
  Vec3 final_velocity(double dt) const {
    return velocity() +
           0.5 * dt * (block.vector(field::acceleration, index) - sink.gas_acceleration);
  }

  /// A sink on a face, edge or corner is in all the cells that meet there. The margin is wide
  /// enough for a sink that a symmetric flow holds there only to the accuracy of the gravity.
  static constexpr double margin = 1e-3;
  bool holds_sink() const {
    return std::max({std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)}) <=
           0.5 * size * (1 + margin);
  }
};

/// Numbers that are added up together.
template <int Count>
struct Sums : std::array<double, Count> {
  Sums() : std::array<double, Count>{} {}
  void operator+=(const Sums& other) {
    for (int i = 0; i < Count; ++i) (*this)[i] += other[i];
  }
  void add_vector(int first, const Vec3& vector) {
    for (int a = 0; a < 3; ++a) (*this)[first + a] += vector[a];
  }
  Vec3 vector(int first) const { return {(*this)[first], (*this)[first + 1], (*this)[first + 2]}; }
};

/// A sphere of one radius around every sink.
class Zones {
 public:
  Zones(const AccretionStep& step, double radius)
      : step_(step),
        radius_(radius),
        nearby_(spheres_by_block(step.mesh, positions_of(step.sinks), radius)) {}

  /// Calls visit(index of the sink, cell) for the block at position `b`, sink by sink.
  template <class Visit>
  void for_each_cell(int b, const Visit& visit) const {
    const Block& block = step_.mesh.blocks()[b];
    const Domain& domain = step_.mesh.domain();
    const double size = domain.cell_size(block.key.depth);
    for (const int s : nearby_[b]) {
      const Sink& sink = step_.sinks[s];
      for_cells_in_sphere(domain, block.key, sink.position, radius_,
                          [&](int cell, const Vec3& offset) {
                            visit(s, ZoneCell{block, cell, offset, size, sink});
                          });
    }
  }

  /// For each sink, what add(sum, index of the sink, cell) makes of its zone. Collective.
  template <class Sum, class Add>
  std::vector<Sum> sum(const Add& add) const {
    std::vector<std::vector<Share<Sum>>> shares(nearby_.size());
    step_.mesh.for_each_block([&](const Block&, int b) {
      for_each_cell(b, [&](int s, const ZoneCell& cell) {
        if (shares[b].empty() || shares[b].back().sink != s) shares[b].push_back({s, Sum{}});
        add(shares[b].back().value, s, cell);
      });
    });
    return add_shares(step_.mesh, shares, step_.sinks.size());
  }

  /// request(index of the sink, cell) is the share of the cell's mass that the sink asks for. Where
  /// the requests on a cell come to more than `most`, each gets its part of that.
  template <class Request>
  Portions grant(double most, const Request& request) const {
    Portions portions(nearby_.size());
    step_.mesh.for_each_block([&](const Block& block, int b) {
      if (nearby_[b].empty()) return;
      std::vector<double> asked(block.cell_count()), given(asked);
      for_each_cell(b, [&](int s, const ZoneCell& cell) {
        const double share = request(s, cell);
        if (!(share > 0)) return;
        asked[cell.index] += share;
        portions[b].push_back({s, cell.index, cell.offset, share, true});
      });
      for (Portion& portion : portions[b]) {
        given[portion.cell] +=
            portion.remaining_density * std::min(most / asked[portion.cell], 1.0);
        portion.remaining_density = block[field::density][portion.cell] * (1 - given[portion.cell]);
      }
    });
    return portions;
  }

 private:
  const AccretionStep& step_;
  double radius_;
  std::vector<std::vector<int>> nearby_;
};

}  // namespace infall::solver
