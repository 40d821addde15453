#include "solver/sinks/block_coupling.hpp"

#include <algorithm>

#include "solver/sinks/block_nodes.hpp"
#include "solver/sinks/softening.hpp"

namespace infall::solver {
namespace {

using simd::Pack;
using Pack3 = std::array<Pack, 3>;

/// The densities on a cube's nodes, and the accelerations that are to be spread from them.
struct NodeValues {
  static constexpr int side = 4, count = side * side * side;
  alignas(64) double density[count], acceleration[3][count]{};
  double place[3][side];

  Vec3 place_of(int node) const {
    return {place[0][node % side], place[1][node / side % side], place[2][node / side / side]};
  }
};

/// Which of the pack of sources from `s` lie beyond a distance from a cube. Never inlined, so that
/// all callers round alike and no source is both near and far.
[[gnu::noinline]] simd::Mask sources_beyond(const Box& cube, double distance,
                                            const Sources& sources, int s) {
  Pack square = 0;
  for (int a = 0; a < 3; ++a) {
    const Pack position = simd::load(&sources.position[a][s]);
    const Pack gap = simd::greater(cube.lower[a] - position, position - cube.upper[a]);
    square += simd::greater(gap, 0) * gap;
  }
  return square > distance * distance;
}

/// The sources beyond a distance from a cube act on its nodes, a pack of sources at a time.
void add_far_sources(const Box& cube, double distance, Sources& sources, NodeValues& nodes) {
  constexpr int side = NodeValues::side;
  Pack on_node[NodeValues::count][3];
  for (auto& node : on_node) std::fill_n(node, 3, Pack(0));
  for (int s = 0; s < sources.count; s += simd::width) {
    const simd::Mask is_far = sources_beyond(cube, distance, sources, s);
    if (none_of(is_far)) continue;
    const Pack gm = simd::select(is_far, simd::load(&sources.gm[s]), 0);
    Pack d[3][side];
    for (int a = 0; a < 3; ++a) {
      const Pack position = simd::load(&sources.position[a][s]);
      for (int p = 0; p < side; ++p)
        d[a][p] = simd::select(is_far, nodes.place[a][p] - position, distance);
    }
    Pack3 sum{0, 0, 0};
    Pack of_column[side]{0, 0, 0, 0};
    for (int row = 0; row < side * side; ++row) {
      const Pack y = d[1][row % side], z = d[2][row / side], across = y * y + z * z;
      Pack of_row = 0;
#pragma GCC unroll 4
      for (int p = 0; p < side; ++p) {
        // Good to 2e-4, a tenth of what the interpolation loses.
        const Pack pull = newtonian_pull<0>(d[0][p] * d[0][p] + across);
        const Pack weighted = nodes.density[side * row + p] * pull, strength = gm * pull;
        of_column[p] += weighted;
        of_row += weighted;
        Pack* g = on_node[side * row + p];
        g[0] -= strength * d[0][p];
        g[1] -= strength * y;
        g[2] -= strength * z;
      }
      sum[1] += of_row * y;
      sum[2] += of_row * z;
    }
    for (int p = 0; p < side; ++p) sum[0] += of_column[p] * d[0][p];
    for (int a = 0; a < 3; ++a) {
      double* pull = &sources.pull[a][s];
      simd::store(pull, simd::load(pull) + simd::select(is_far, sum[a], 0));
    }
  }
  for (int node = 0; node < NodeValues::count; ++node) {
    for (int a = 0; a < 3; ++a) nodes.acceleration[a][node] += reduce(on_node[node][a]);
  }
}

void add_periodic_copies(const EwaldCorrection& ewald, Sources& sources, NodeValues& nodes) {
  for (int node = 0; node < NodeValues::count; ++node) {
    for (int s = 0; s < sources.count; ++s) {
      const Vec3 extra = ewald(nodes.place_of(node) - sources.position_of(s));
      for (int a = 0; a < 3; ++a) nodes.acceleration[a][node] += sources.gm[s] * extra[a];
      sources.add_pull(s, -nodes.density[node] * extra);
    }
  }
}

class BlockCoupling {
 public:
  BlockCoupling(const Domain& domain, const Block& block, double softening, bool exact)
      : domain_(domain),
        block_(block),
        dx_(domain.cell_size(block.key.depth)),
        softening_(softening),
        exact_(exact) {}

  template <int N>
  void couple(const Int3& first, Sources& sources, const EwaldCorrection* ewald) const {
    const Vec3 corner = domain_.cell_centre(block_.key, first);
    const Box cube{corner, corner + (N - 1) * dx_ * Vec3{1, 1, 1}};
    std::vector<int> near;
    for (int s = 0; s < sources.count; s += simd::width) {
      const simd::Mask is_far =
          exact_ ? simd::Mask(false) : sources_beyond(cube, far_distance(N), sources, s);
      if (all_of(is_far)) continue;
      for (int lane = 0; lane < std::min(simd::width, sources.count - s); ++lane) {
        if (!is_far[lane]) near.push_back(s + lane);
      }
    }
    const int near_count = static_cast<int>(near.size());
    if (near_count < sources.count || ewald != nullptr)
      through_nodes<N>(first, cube, sources, ewald);
    if (near.empty()) return;
    if constexpr (N > 8) {
      Sources closer(near_count);
      for (const int s : near) closer.add(sources.position_of(s), sources.gm[s]);
      for (int c = 0; c < 8; ++c) couple<N / 2>(octant_corner(c, N), closer, nullptr);
      for (int i = 0; i < near_count; ++i) sources.add_pull(near[i], closer.pull_on(i));
    } else {
      for (const int s : near) {
        const Vec3 position = sources.position_of(s), start = corner - position;
        if (cube.distance_to(position) < softening_) {
          sources.add_pull(s, cell_by_cell<true>(first, start, sources.gm[s]));
        } else {
          sources.add_pull(s, exact_ ? cell_by_cell<false>(first, start, sources.gm[s])
                                     : cell_by_cell<false, 1>(first, start, sources.gm[s]));
        }
      }
    }
  }

  /// Each sink's image is the one nearest the block.
  void couple_across_seams(Sources& sources, const EwaldCorrection* ewald) const {
    const Vec3 centre = domain_.box(block_.key).centre();
    Sources images(sources.count);
    std::vector<int> originals;
    for (int s = 0; s < sources.count; ++s) {
      const Vec3 position = sources.position_of(s), offset = position - centre;
      const Vec3 image = position + (domain_.nearest_image(offset) - offset);
      if (sees_one_image(image - centre, ewald != nullptr)) {
        images.add(image, sources.gm[s]);
        originals.push_back(s);
      } else {
        sources.add_pull(s, couple_by_images(position, sources.gm[s], ewald));
      }
    }
    with_block_size(block_.n, [&](auto n) { couple<n>({}, images, ewald); });
    for (int i = 0; i < images.count; ++i) sources.add_pull(originals[i], images.pull_on(i));
  }

 private:
  /// From this far, the nodes of a cube give the pull on each of its cells to within 1%.
  double far_distance(int side) const { return std::max(4.0 / 3 * side * dx_, softening_); }

  /// Whether the periodic image of a sink at this offset from the block's centre serves all its
  /// cells. Without the Ewald correction it must be the nearest for each. With it, the other images
  /// must be far, for the correction holds their pull and is interpolated.
  bool sees_one_image(const Vec3& offset, bool with_ewald) const {
    for (int a = 0; a < 3; ++a) {
      if (!domain_.periodic(a)) continue;
      const double to_next = domain_.size[a] - std::abs(offset[a]) - 0.5 * (block_.n - 1) * dx_;
      const double needed = with_ewald ? far_distance(block_.n) : 0.5 * domain_.size[a];
      if (to_next < needed) return false;
    }
    return true;
  }

  /// The slow way, for the rest: each cell finds its own image.
  Vec3 couple_by_images(const Vec3& position, double gm, const EwaldCorrection* ewald) const {
    Vec3 sum;
    for (int cell = 0; cell < block_.cell_count(); ++cell) {
      const Vec3 d =
          domain_.nearest_image(domain_.cell_centre(block_.key, block_.cell(cell)) - position);
      Vec3 pull = softened_pull(dot(d, d), softening_) * d;
      if (ewald != nullptr) pull -= (*ewald)(d);
      for (int a = 0; a < 3; ++a) block_[field::acceleration + a][cell] -= gm * pull[a];
      sum += block_[field::density][cell] * pull;
    }
    return sum;
  }

  /// For the 8³ cells from `first`, which lies at `start` from the sink. Returns their pull.
  template <bool Softened, int Refinements = 2>
  Vec3 cell_by_cell(const Int3& first, const Vec3& start, double gm) const {
    const double* density = block_[field::density];
    double* acceleration = block_[field::acceleration];
    const int stride = field_stride(block_.n);
    Pack3 sum{0, 0, 0};
    for (int k = 0; k < 8; ++k) {
      for (int j = 0; j < 8; ++j) {
        const int row = block_.index({first[0], first[1] + j, first[2] + k});
        const double y = start.y + j * dx_, z = start.z + k * dx_;
        for (int i = 0; i < 8; i += simd::width) {
          const Pack3 d{start.x + (simd::lanes() + i) * dx_, y, z};
          const Pack square = d[0] * d[0] + (y * y + z * z);
          const Pack pull =
              Softened ? softened_pull(square, softening_) : newtonian_pull<Refinements>(square);
          const Pack rho = simd::load(density + row + i);
          for (int a = 0; a < 3; ++a) {
            double* g = acceleration + a * stride + row + i;
            simd::store(g, simd::load(g) - gm * (pull * d[a]));
            sum[a] += rho * (pull * d[a]);
          }
        }
      }
    }
    return {reduce(sum[0]), reduce(sum[1]), reduce(sum[2])};
  }

  /// The pull of the far sinks, and of the periodic copies of all.
  template <int N>
  void through_nodes(const Int3& first, const Box& cube, Sources& sources,
                     const EwaldCorrection* ewald) const {
    static const BlockNodes<N> weights;
    static_assert(BlockNodes<N>::side == NodeValues::side);
    NodeValues nodes;
    weights.gather(block_[field::density] + block_.index(first), block_.n, nodes.density);
    for (int a = 0; a < 3; ++a) {
      for (int p = 0; p < NodeValues::side; ++p)
        nodes.place[a][p] = cube.centre()[a] + dx_ * weights.place(p);
    }
    if (!exact_) add_far_sources(cube, far_distance(N), sources, nodes);
    if (ewald != nullptr) add_periodic_copies(*ewald, sources, nodes);
    for (int a = 0; a < 3; ++a) {
      weights.spread(nodes.acceleration[a], block_[field::acceleration + a] + block_.index(first),
                     block_.n);
    }
  }

  const Domain& domain_;
  const Block& block_;
  double dx_, softening_;
  bool exact_;
};

}  // namespace

Sources::Sources(int most) : gm(most + simd::width) {
  position.fill(gm);
  pull.fill(gm);
}

void Sources::add(const Vec3& place, double strength) {
  for (int a = 0; a < 3; ++a) position[a][count] = place[a];
  gm[count++] = strength;
}

void couple_block(const Domain& domain, const Block& block, Sources& sources, double softening,
                  bool exact, const EwaldCorrection* ewald) {
  const BlockCoupling coupling(domain, block, softening, exact);
  if (domain.periodic(0) || domain.periodic(1) || domain.periodic(2)) {
    return coupling.couple_across_seams(sources, ewald);
  }
  with_block_size(block.n, [&](auto n) { coupling.couple<n>({}, sources, nullptr); });
}

}  // namespace infall::solver
