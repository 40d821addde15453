#include "solver/sinks/gas_interaction.hpp"

#include "common/constants.hpp"
#include "solver/mesh/sphere.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/sinks/block_nodes.hpp"
#include "solver/sinks/softening.hpp"
#include "solver/sinks/transfer_of_gas.hpp"

namespace infall::solver {
namespace {

using constants::G;
using simd::Pack;
using Pack3 = std::array<Pack, 3>;

/// Cloud-in-cell interpolation of the mesh's acceleration. Beside a wall, the cells that exist
/// share the whole weight.
void interpolate_to_sinks(const Mesh& mesh, std::vector<Sink>& sinks) {
  struct Weighted {
    Vec3 acceleration;
    double weight = 0;
    void operator+=(const Weighted& other) {
      acceleration += other.acceleration;
      weight += other.weight;
    }
  };
  const double dx = mesh.domain().finest_cell(), reach = std::sqrt(3.0) * dx;
  const auto nearby = spheres_by_block(mesh, positions_of(sinks), reach);
  std::vector<std::vector<Share<Weighted>>> shares(nearby.size());
  mesh.for_each_block([&](const Block& block, int b) {
    for (const int s : nearby[b]) {
      Weighted sum;
      for_cells_in_sphere(mesh.domain(), block.key, sinks[s].position, reach,
                          [&](int cell, const Vec3& offset) {
                            double weight = 1;
                            for (int a = 0; a < 3; ++a)
                              weight *= std::max(1 - std::abs(offset[a]) / dx, 0.0);
                            sum += {weight * block.vector(field::acceleration, cell), weight};
                          });
      shares[b].push_back({s, sum});
    }
  });
  const std::vector<Weighted> sums = add_shares(shares, sinks.size());
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    sinks[s].gas_acceleration = sums[s].acceleration / sums[s].weight;
  }
}

/// A sink as one block sees it.
struct Source {
  Vec3 position;  ///< of the image nearest the block
  double gm;
  Vec3 pull;  ///< Σ ρ f Δx over the block's cells, so far
};

/// The pull between one block and all sinks, each pair of cell and sink giving both its forces.
/// With many sinks, a cube of cells deals with the distant ones through its Chebyshev nodes and
/// hands the rest to its eighths.
class BlockCoupling {
 public:
  BlockCoupling(const Domain& domain, const Block& block, double softening, bool exact)
      : domain_(domain),
        block_(block),
        dx_(domain.cell_size(block.key.depth)),
        softening_(softening),
        exact_(exact) {}

  template <int N>
  void couple(const Int3& first, const std::vector<Source*>& sources,
              const EwaldCorrection* ewald) const {
    const Vec3 corner = domain_.cell_centre(block_.key, first);
    const Box cube{corner, corner + (N - 1) * dx_ * Vec3{1, 1, 1}};
    std::vector<Source*> far, near;
    for (Source* source : sources) {
      const bool is_far = !exact_ && cube.distance_to(source->position) > far_distance(N);
      (is_far ? far : near).push_back(source);
    }
    if (!far.empty() || ewald != nullptr)
      through_nodes<N>(first, cube.centre(), far, sources, ewald);
    if constexpr (N > 8) {
      for (int c = 0; c < 8 && !near.empty(); ++c)
        couple<N / 2>(octant_corner(c, N), near, nullptr);
    } else {
      for (Source* source : near) {
        if (cube.distance_to(source->position) < softening_) {
          cell_by_cell<true>(first, corner, *source);
        } else {
          cell_by_cell<false>(first, corner, *source);
        }
      }
    }
  }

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
  void couple_by_images(Source& source, const EwaldCorrection* ewald) const {
    for (int cell = 0; cell < block_.cell_count(); ++cell) {
      const Vec3 d = domain_.nearest_image(domain_.cell_centre(block_.key, block_.cell(cell)) -
                                           source.position);
      Vec3 pull = softened_pull(dot(d, d), softening_) * d;
      if (ewald != nullptr) pull -= (*ewald)(d);
      for (int a = 0; a < 3; ++a) block_[field::acceleration + a][cell] -= source.gm * pull[a];
      source.pull += block_[field::density][cell] * pull;
    }
  }

 private:
  /// From this far, the nodes of a cube give the pull on each of its cells to within 1%.
  double far_distance(int side) const { return std::max(4.0 / 3 * side * dx_, softening_); }

  template <bool Softened>
  void cell_by_cell(const Int3& first, const Vec3& corner, Source& source) const {
    const Vec3 start = corner - source.position;
    const double* density = block_[field::density];
    double* acceleration = block_[field::acceleration];
    const int stride = field_stride(block_.n);
    const double gm = source.gm;
    Pack3 sum{0, 0, 0};
    for (int k = 0; k < 8; ++k) {
      for (int j = 0; j < 8; ++j) {
        const int row = block_.index({first[0], first[1] + j, first[2] + k});
        const double y = start.y + j * dx_, z = start.z + k * dx_;
        for (int i = 0; i < 8; i += simd::width) {
          const Pack3 d{start.x + (simd::lanes() + i) * dx_, y, z};
          const Pack square = d[0] * d[0] + (y * y + z * z);
          const Pack pull = Softened ? softened_pull(square, softening_) : newtonian_pull(square);
          const Pack rho = simd::load(density + row + i);
          for (int a = 0; a < 3; ++a) {
            double* g = acceleration + a * stride + row + i;
            simd::store(g, simd::load(g) - gm * (pull * d[a]));
            sum[a] += rho * (pull * d[a]);
          }
        }
      }
    }
    source.pull += {reduce(sum[0]), reduce(sum[1]), reduce(sum[2])};
  }

  /// The pull of the `far` sinks, and of the periodic copies of `all`.
  template <int N>
  void through_nodes(const Int3& first, const Vec3& centre, const std::vector<Source*>& far,
                     const std::vector<Source*>& all, const EwaldCorrection* ewald) const {
    static const BlockNodes<N> nodes;
    constexpr int count = BlockNodes<N>::count;
    alignas(64) double density[count], place[3][count], acceleration[3][count]{};
    nodes.gather(block_[field::density] + block_.index(first), block_.n, density);
    for (int a = 0; a < 3; ++a) {
      for (int p = 0; p < count; ++p) place[a][p] = centre[a] + dx_ * nodes.place(p, a);
    }
    for (Source* source : far) {
      Pack3 sum{0, 0, 0};
      for (int p = 0; p < count; p += simd::width) {
        Pack3 d;
        for (int a = 0; a < 3; ++a) d[a] = simd::load(place[a] + p) - source->position[a];
        const Pack pull = newtonian_pull(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
        for (int a = 0; a < 3; ++a) {
          double* g = acceleration[a] + p;
          simd::store(g, simd::load(g) - source->gm * (pull * d[a]));
          sum[a] += simd::load(density + p) * (pull * d[a]);
        }
      }
      source->pull += {reduce(sum[0]), reduce(sum[1]), reduce(sum[2])};
    }
    for (int p = 0; p < count && ewald != nullptr; ++p) {
      for (Source* source : all) {
        const Vec3 extra = (*ewald)(Vec3{place[0][p], place[1][p], place[2][p]} - source->position);
        for (int a = 0; a < 3; ++a) acceleration[a][p] += source->gm * extra[a];
        source->pull -= density[p] * extra;
      }
    }
    for (int a = 0; a < 3; ++a) {
      nodes.spread(acceleration[a], block_[field::acceleration + a] + block_.index(first),
                   block_.n);
    }
  }

  const Domain& domain_;
  const Block& block_;
  double dx_, softening_;
  bool exact_;
};

}  // namespace

void couple_gas_and_sinks(const Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                          const EwaldCorrection* ewald) {
  if (sinks.empty()) return;
  const Domain& domain = mesh.domain();
  const bool direct = config.gas_force == SinkConfig::GasForce::direct;
  if (!direct) interpolate_to_sinks(mesh, sinks);

  const int count = static_cast<int>(sinks.size());
  parallel::GlobalSums sums(direct ? 3 * count : 0);
  mesh.for_each_block([&](const Block& block, int) {
    const Vec3 centre = domain.box(block.key).centre();
    std::vector<Source> sources(count);
    std::vector<Source*> all;
    all.reserve(count);
    const BlockCoupling coupling(domain, block, config.softening_radius,
                                 count <= config.most_exact_sinks);
    for (int s = 0; s < count; ++s) {
      const Vec3 offset = sinks[s].position - centre;
      sources[s] = {
          sinks[s].position + (domain.nearest_image(offset) - offset), G * sinks[s].mass, {}};
      if (coupling.sees_one_image(sources[s].position - centre, ewald != nullptr)) {
        all.push_back(&sources[s]);
      } else {
        coupling.couple_by_images(sources[s], ewald);
      }
    }
    with_block_size(block.n, [&](auto n) { coupling.couple<n>({}, all, ewald); });
    const double dx = domain.cell_size(block.key.depth);
    for (int s = 0; s < count && direct; ++s) {
      for (int a = 0; a < 3; ++a) sums.add(3 * s + a, G * dx * dx * dx * sources[s].pull[a]);
    }
  });
  if (!direct) return;
  const std::vector<double> totals = sums.totals();
  for (int s = 0; s < count; ++s) {
    sinks[s].gas_acceleration = {totals[3 * s], totals[3 * s + 1], totals[3 * s + 2]};
  }
}

}  // namespace infall::solver
