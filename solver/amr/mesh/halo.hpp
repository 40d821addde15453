// Centred differences of a vector field, across blocks, ranks and levels.
#pragma once

#include <array>
#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/amr/mesh/stencil.hpp"
#include "solver/parallel/mailbox.hpp"

namespace infall::solver {

/// The layer of cells beyond each face of every block, for three consecutive fields.
///
/// Where two levels meet, both sides take the same mean value on the face, so differences are
/// conservative. The two rules are each other's adjoints: an operator made of one difference by
/// each is symmetric, and so has real eigenvalues.
class Halo {
 public:
  enum class Rule {
    interpolating,  ///< linear between the cell centres; no gradient across a wall
    adjoint,        ///< with the weights exchanged; zero on a wall
  };

  /// Copies the layers of the vector that begins at `first_field`, for the blocks of these levels.
  /// Collective.
  void exchange(const Mesh& mesh, int first_field, const Levels& levels = {});

  /// Calls visit(component, index of the first cell, stencil) for the block at position `b`, whose
  /// cells must be as they were exchanged. The component is a compile-time constant.
  template <int N, class Visit>
  INFALL_INLINE void for_each_stencil(const Block& block, int b, Rule rule,
                                      const Visit& visit) const {
    alignas(64) double scratch[6][N * N];
    const auto visit_component = [&](auto c) {
      Layer ghost[6];
      for (int face = 0; face < 6; ++face)
        ghost[face] = layer(block, b, face, c, rule, scratch[face]);
      solver::for_each_stencil<N>(
          block[first_field_ + c], ghost,
          [&](int cell, const Stencil& stencil) { visit(c, cell, stencil); });
    };
    visit_component(std::integral_constant<int, 0>());
    visit_component(std::integral_constant<int, 1>());
    visit_component(std::integral_constant<int, 2>());
  }

 private:
  enum class Beyond { wall, same, coarser, finer };
  struct Link {
    Beyond beyond = Beyond::wall;
    std::array<int, 4> parcels{};  ///< from finer blocks, one for each quarter of the face
  };
  struct Donation {
    int donor, face, parcel;  ///< the donor's own face
    BlockKey receiver;
  };

  void plan(const Mesh& mesh);
  void donate(const Block& donor, const Donation& donation) const;
  Layer layer(const Block& block, int b, int face, int component, Rule rule, double* scratch) const;

  int generation_ = -1, first_field_ = 0;
  std::vector<std::array<Link, 6>> links_;
  std::vector<Donation> donations_;
  parallel::Mailbox mail_;
};

}  // namespace infall::solver
