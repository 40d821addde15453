#include "solver/amr/poisson/multigrid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/constants.hpp"
#include "solver/amr/mesh/transfer.hpp"
#include "solver/amr/poisson/stencil.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

using parallel::Mailbox;
using simd::Pack;

Int3 cells_at(const Domain& domain, int depth) {
  const auto cells = [&](int axis) { return domain.blocks(axis, depth) * domain.block_cells; };
  return {cells(0), cells(1), cells(2)};
}

/// The finest uniform level that is small enough for every rank to solve whole.
int bottom_depth_of(const Domain& domain) {
  constexpr double max_cells = 16 * 16 * 16;
  int depth = domain.base_depth;
  for (; depth > 0; --depth) {
    const Int3 cells = cells_at(domain, depth);
    if (1.0 * cells[0] * cells[1] * cells[2] <= max_cells) break;
  }
  return depth;
}

/// Writes `scale` times the sum of each eight cells of a block to a view with x fastest.
template <int N>
INFALL_INLINE void restrict_block(const double* fine, double scale, const CellView& coarse) {
  constexpr int w = simd::width;
  for (int k = 0; k < N / 2; ++k) {
    alignas(64) double plane[N * N / 4];
    // Pack p of the plane's rows of four-cell sums, laid end to end.
    const auto sums = [&](int p) {
      const double* at = fine + p * w % N + N * (2 * (p * w / N) + N * 2 * k);
      return (simd::load(at) + simd::load(at + N)) +
             (simd::load(at + N * N) + simd::load(at + N * N + N));
    };
    for (int p = 0; p < N * N / 4 / w; ++p) {
      simd::store(plane + p * w, scale * simd::pair_sums(sums(2 * p), sums(2 * p + 1)));
    }
    for (int j = 0; j < N / 2; ++j) {
      std::copy_n(plane + j * N / 2, N / 2, coarse.data + coarse.offset({0, j, k}));
    }
  }
}

}  // namespace

/// One solve. A cycle restricts on the way down and smooths only on the way up, so the pass that
/// begins a cycle also measures whether another is needed. Residuals and right-hand sides are
/// kept multiplied by the cell size squared.
template <int N>
class Cycles {
 public:
  /// With a `region`, the bottom is its parents' depth.
  Cycles(Multigrid& multigrid, Multigrid::Region* region, int bottom_depth, const Mesh& mesh,
         double background, double tolerance)
      : levels_(multigrid.hierarchy_.levels),
        bottom_(multigrid.bottom_),
        region_(region),
        mesh_(mesh),
        bottom_depth_(bottom_depth),
        background_(background),
        tolerance_(tolerance) {}

  int run() {
    constexpr int max_cycles = 60;
    // One cycle at least: an extrapolated guess that is never corrected drifts away.
    for (int cycle = 0;; ++cycle) {
      const double excess = descend();
      if (cycle > 0 && excess <= 1) return cycle;
      if (cycle == max_cycles || std::isnan(excess)) {
        throw NumericalFailure(fmt::format(
            "the Poisson solver's residual is {:.3g} times gravity.tolerance after {} cycles",
            excess, cycle));
      }
      region_ == nullptr ? solve_bottom() : solve_region();
      for (int depth = bottom_depth_ + 1; depth <= top(); ++depth) {
        correct(depth);
        smooth(depth);
      }
    }
  }

 private:
  static constexpr int cells = N * N * N;
  enum Sum {
    residual_squared,
    source_squared,
    source_size,
    round_off_squared,
    count,
    sums_per_level
  };

  int top() const { return static_cast<int>(levels_.size()) - 1; }
  Hierarchy::Level& level_at(int depth) const {
    return region_ != nullptr && depth == bottom_depth_ ? region_->parents : levels_[depth];
  }
  double source_scale(int depth) const {
    const double dx = mesh_.domain().cell_size(depth);
    return 4 * constants::pi * constants::G * dx * dx;
  }
  /// Delivers `before` for the patches that need it, and `after` once they have filled it.
  template <class Work>
  void for_each_patch(int depth, Mailbox* before, Mailbox* after, const Work& work) const {
    const Hierarchy::Level& level = level_at(depth);
    // So few cells take less time than it does to share them out.
    constexpr std::size_t few = 4096 / cells;
    if (level.patches.size() <= few && parallel::rank_count() == 1) {
      for (const NodePatch& patch : level.patches) work(patch);
      return;
    }
    parallel::work_between(before, after, level.inner_patches,
                           static_cast<int>(level.patches.size()),
                           [&](int p) { work(level.patches[p]); });
  }

  Mailbox* packed_faces(int depth, int copy) const {
    Hierarchy::Level& level = level_at(depth);
    parallel::for_each_index(level.sends.size(), [&](int s) {
      const Layer layer = level.sends[s].layer[copy];
      double* out = level.sends[s].parcel;
      for (int v = 0; v < N; ++v) {
        for (int u = 0; u < N; ++u) out[u + N * v] = layer(u, v);
      }
    });
    return &level.faces;
  }

  /// Returns the worst level's residual as a multiple of what is allowed.
  double descend() const {
    parallel::GlobalSums sums(sums_per_level * (levels_.size() - bottom_depth_));
    for (int depth = top(); depth >= bottom_depth_; --depth) {
      for_each_patch(depth, packed_faces(depth, 0), &level_at(depth).up,
                     [&](const NodePatch& patch) {
                       alignas(64) double scratch[cells];
                       double* residual = depth > bottom_depth_ ? scratch : patch.potential[1];
                       if (patch.is_leaf) {
                         leaf_residual(patch, depth, residual, sums);
                       } else {
                         parent_residual(patch, residual);
                       }
                       if (depth == bottom_depth_) return;
                       weigh_beside_walls(patch, residual);
                       restrict_block<N>(patch.potential[0], 0.125, patch.up_potential);
                       restrict_block<N>(residual, 0.5, patch.up_residual);
                     });
      if (depth > bottom_depth_) receive_restrictions(depth);
    }
    return worst_excess(sums.totals());
  }

  /// A correction vanishes on a wall, so a cell beside it gets half its parent's, and its residual
  /// counts half. At full weight, a change in the wall's values would be overshot on every level.
  static void weigh_beside_walls(const NodePatch& patch, double* residual) {
    for (int face = 0; face < 6; ++face) {
      if (patch.links[face].beyond != NodePatch::Beyond::wall) continue;
      const Layer layer = Layer::of(residual, N, face);
      double* first = residual + (layer.data - residual);
      for (int v = 0; v < N; ++v) {
        for (int u = 0; u < N; ++u) first[u * layer.step_u + v * layer.step_v] *= 0.5;
      }
    }
  }

  void leaf_residual(const NodePatch& patch, int depth, double* residual,
                     parallel::GlobalSums& sums) const {
    const double scale = source_scale(depth), background = background_;
    const double* density = patch.source;
    Pack residuals = 0, sources = 0, sizes = 0;
    for_each_stencil<N>(patch, 0, [&](int cell, const Stencil& phi) {
      const Pack source = scale * (simd::load(density + cell) - background);
      const Pack left = source - phi.laplacian();
      simd::store(residual + cell, left);
      residuals += left * left;
      sources += source * source;
      sizes += abs(source);
    });
    const double round_off = 2e-14 * (std::abs(patch.potential[0][0]) + scale * background);
    const int first = sums_per_level * (depth - bottom_depth_);
    sums.add(first + residual_squared, reduce(residuals));
    sums.add(first + source_squared, reduce(sources));
    sums.add(first + source_size, reduce(sizes));
    sums.add(first + round_off_squared, cells * round_off * round_off);
    sums.add(first + count, cells);
  }

  /// A parent's source arrives as its children's residual, and leaves as the right-hand side that
  /// gives it this same residual.
  static void parent_residual(const NodePatch& patch, double* residual) {
    double *source = patch.source, *restricted = patch.restricted;
    for_each_stencil<N>(patch, 0, [&](int cell, const Stencil& phi) {
      const Pack left = simd::load(source + cell);
      simd::store(residual + cell, left);
      simd::store(source + cell, left + phi.laplacian());
      simd::store(restricted + cell, phi.centre);
    });
  }

  void receive_restrictions(int depth) const {
    if (parallel::rank_count() == 1) return;
    constexpr Int3 half{N / 2, N / 2, N / 2};
    for (const NodePatch& parent : level_at(depth - 1).patches) {
      for (int c = 0; c < 8; ++c) {
        double* parcel = parent.from_child[c];
        if (parcel == nullptr) continue;
        for (double* to : {parent.potential[0], parent.source}) {
          copy_cells(CellView::packed(parcel, half),
                     CellView::packed(to, {N, N, N}).from(octant_corner(c, N)), half, 1);
          parcel += cells / 8;
        }
      }
    }
  }

  /// A level that holds only thin gas is judged against the box's mean source instead of its own.
  double worst_excess(const std::vector<double>& sums) const {
    double mean_source = 0, volume = 0, worst = 0;
    for (int depth = bottom_depth_; depth <= top(); ++depth) {
      const double* level = &sums[sums_per_level * (depth - bottom_depth_)];
      const double cell_volume = std::ldexp(1.0, -3 * depth);
      mean_source += level[source_size] / source_scale(depth) * cell_volume;
      volume += level[count] * cell_volume;
    }
    for (int depth = bottom_depth_; depth <= top(); ++depth) {
      const double* level = &sums[sums_per_level * (depth - bottom_depth_)];
      if (level[residual_squared] == 0) continue;
      const double least = mean_source / volume * source_scale(depth);
      const double allowed =
          tolerance_ * tolerance_ * (level[source_squared] + level[count] * least * least) +
          level[round_off_squared];
      const double excess = std::sqrt(level[residual_squared] / allowed);
      if (std::isnan(excess)) return excess;
      worst = std::max(worst, excess);
    }
    return worst;
  }

  void solve_bottom() const {
    const Tree& tree = mesh_.tree();
    const std::vector<NodePatch>& patches = levels_[bottom_depth_].patches;
    struct Residual {
      Int3 block;
      std::array<double, cells> values;
    };
    std::vector<Residual> mine(patches.size());
    for (std::size_t p = 0; p < patches.size(); ++p) {
      mine[p].block = tree[patches[p].node].key.index;
      std::copy_n(patches[p].potential[1], cells, mine[p].values.begin());
    }
    constexpr Int3 whole{N, N, N};
    const CellView grid =
        CellView::packed(bottom_.values(), cells_at(mesh_.domain(), bottom_depth_));
    const auto part = [&](const Int3& block) {
      return grid.from({N * block[0], N * block[1], N * block[2]});
    };
    for (Residual& residual : parallel::gather(std::move(mine))) {
      copy_cells(CellView::packed(residual.values.data(), whole), part(residual.block), whole, 1);
    }
    bottom_.solve();
    for (const NodePatch& patch : patches) {
      copy_cells(part(tree[patch.node].key.index), CellView::packed(patch.potential[1], whole),
                 whole, 1);
      add(patch.potential[1], patch.potential[0]);
    }
  }

  void solve_region() const {
    const std::vector<NodePatch>& patches = region_->parents.patches;
    struct Residual {
      int node;
      std::array<double, cells / 8> values;
    };
    std::vector<Residual> mine(patches.size());
    parallel::for_each_index(patches.size(), [&](int p) {
      mine[p].node = patches[p].node;
      restrict_block<N>(patches[p].potential[1], 0.5,
                        CellView::packed(mine[p].values.data(), {N / 2, N / 2, N / 2}));
    });
    RegionSolver& solver = region_->solver;
    for (const Residual& residual : parallel::gather(std::move(mine)))
      std::ranges::copy(residual.values, solver.residual_of(residual.node));
    solver.solve();
    parallel::for_each_index(patches.size(), [&](int p) {
      solver.add_correction(patches[p].node, patches[p].potential[0]);
    });
    smooth(bottom_depth_);
  }

  static void add(const double* term, double* sum) {
    for (int i = 0; i < cells; ++i) sum[i] += term[i];
  }

  /// Adds to a level what its parents have gained since they were restricted.
  void correct(int depth) const {
    for_each_patch(depth - 1, nullptr, &levels_[depth].down, [](const NodePatch& parent) {
      if (parent.is_leaf) return;
      alignas(64) double gain[cells];
      for (int i = 0; i < cells; ++i) gain[i] = parent.potential[0][i] - parent.restricted[i];
      for (int c = 0; c < 8; ++c) {
        if (parent.from_child[c] != nullptr) std::fill_n(parent.down[c], cells, 0.0);
      }
      add_interpolated(gain, parent.down, N);
    });
    if (parallel::rank_count() == 1) return;
    for (const NodePatch& patch : levels_[depth].patches) {
      if (patch.correction != nullptr) add(patch.correction, patch.potential[0]);
    }
  }

  void smooth(int depth) const {
    for (int sweep = 0; sweep < smoothing_sweeps; ++sweep) {
      const double weight = smoothing_weight(sweep);
      const int copy = sweep % 2;
      for_each_patch(depth, packed_faces(depth, copy), nullptr, [&](const NodePatch& patch) {
        const double scale = patch.is_leaf ? source_scale(depth) : 1;
        const double background = patch.is_leaf ? background_ : 0;
        const double* source = patch.source;
        double* out = patch.potential[1 - copy];
        for_each_stencil<N>(patch, copy, [=](int cell, const Stencil& phi) {
          const Pack left = scale * (simd::load(source + cell) - background) - phi.laplacian();
          simd::store(out + cell, phi.centre - weight * left);
        });
      });
    }
  }

  std::vector<Hierarchy::Level>& levels_;
  BottomSolver& bottom_;
  Multigrid::Region* region_;
  const Mesh& mesh_;
  int bottom_depth_;
  double background_, tolerance_;
};

Multigrid::Multigrid(const Domain& domain, bool periodic)
    : periodic_(periodic),
      bottom_depth_(bottom_depth_of(domain)),
      bottom_(cells_at(domain, bottom_depth_), periodic) {}

const std::vector<Hierarchy::Wall>& Multigrid::prepare(Mesh& mesh) {
  if (std::exchange(generation_, mesh.generation()) != mesh.generation()) {
    hierarchy_.make(mesh, bottom_depth_, periodic_);
    regions_.clear();
  }
  return hierarchy_.walls;
}

int Multigrid::solve(Mesh& mesh, double background, double tolerance, int coarsest) {
  Region* region = nullptr;
  const int bottom = coarsest > mesh.domain().base_depth ? coarsest - 1 : bottom_depth_;
  if (coarsest > mesh.domain().base_depth) {
    const bool is_new = !regions_.contains(bottom);
    region = &regions_[bottom];
    if (is_new) {
      hierarchy_.select_parents(mesh, bottom, region->parents);
      region->solver = RegionSolver(mesh.tree(), bottom);
    }
  }
  return with_block_size(mesh.domain().block_cells, [&](auto n) {
    return Cycles<n>(*this, region, bottom, mesh, background, tolerance).run();
  });
}

void Multigrid::find_acceleration(Mesh& mesh, int coarsest) const {
  // The solve's last pass has left parents and parcels up to date.
  for (const Hierarchy::Level& level : std::span(hierarchy_.levels).subspan(coarsest)) {
    parallel::for_each_index(level.patches.size(), [&](int p) {
      const NodePatch& patch = level.patches[p];
      if (!patch.is_leaf) return;
      Block& block = mesh.block(mesh.tree()[patch.node].leaf);
      const double scale = 0.5 / mesh.domain().cell_size(block.key.depth);
      double* out = block[field::acceleration];
      with_block_size(block.n, [&](auto n) {
        for_each_stencil<n>(patch, 0, [=](int cell, const Stencil& phi) {
          for (int a = 0; a < 3; ++a) {
            simd::store(out + a * field_stride(n) + cell,
                        scale * (phi.beside[2 * a] - phi.beside[2 * a + 1]));
          }
        });
      });
    });
  }
}

}  // namespace infall::solver
