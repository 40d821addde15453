#include "solver/amr/poisson/isolated_walls.hpp"

#include <algorithm>

#include "common/constants.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/gravity/multipole.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

/// A node of a tree that is stored depth first.
struct NodeMoments {
  Multipole moments;
  int descendants = 0;
};

double farthest_corner(const Box& box, const Vec3& point) {
  Vec3 reach;
  for (int a = 0; a < 3; ++a) reach[a] = std::max(point[a] - box.lower[a], box.upper[a] - point[a]);
  return norm(reach);
}

/// The moments of a cube of Side³ cells, each taken as a point.
template <int Side>
Multipole moments_of(const Domain& domain, const Block& block, const Int3& first) {
  constexpr double middle = 0.5 * (Side - 1);
  // Sums over y and z for each x, so that the inner loop is a vector operation.
  double m[Side]{}, my[Side]{}, mz[Side]{}, myy[Side]{}, mzz[Side]{}, myz[Side]{};
  for (int k = 0; k < Side; ++k) {
    for (int j = 0; j < Side; ++j) {
      const double* row =
          block[field::density] + block.index({first[0], first[1] + j, first[2] + k});
      const double y = j - middle, z = k - middle;
#pragma omp simd
      for (int i = 0; i < Side; ++i) {
        m[i] += row[i];
        my[i] += row[i] * y;
        mz[i] += row[i] * z;
        myy[i] += row[i] * (y * y);
        mzz[i] += row[i] * (z * z);
        myz[i] += row[i] * (y * z);
      }
    }
  }
  double mass = 0, second[6]{};
  Vec3 mean;
  for (int i = 0; i < Side; ++i) {
    const double x = i - middle;
    const double terms[6] = {m[i] * x * x, myy[i], mzz[i], my[i] * x, mz[i] * x, myz[i]};
    mass += m[i];
    mean += {m[i] * x, my[i], mz[i]};
    for (int s = 0; s < 6; ++s) second[s] += terms[s];
  }
  mean = mean / mass;
  const double shift[6] = {mean.x * mean.x, mean.y * mean.y, mean.z * mean.z,
                           mean.x * mean.y, mean.x * mean.z, mean.y * mean.z};
  const double dx = domain.cell_size(block.key.depth), volume = dx * dx * dx;
  const Vec3 half{middle, middle, middle};
  Multipole result{mass * volume,
                   domain.cell_centre(block.key, first) + dx * (half + mean),
                   {},
                   dx * farthest_corner({-half, half}, mean)};
  for (int s = 0; s < 6; ++s) result.second[s] = (second[s] - mass * shift[s]) * volume * dx * dx;
  return result;
}

/// Whether a moments's quadrupole will do at this distance. Its first neglected term is at most
/// Σ m d³ / distance⁴.
bool is_good_enough(const Multipole& moments, double distance, double allowed_error) {
  const double square = distance * distance;
  return moments.spread() * moments.radius <= allowed_error * square * square;
}

/// Appends a cube, and its parts as far as the nearest wall needs them.
template <int Side>
void append_lumps(const Domain& domain, const Block& block, const Int3& first,
                  const Multipole& moments, double allowed_error, std::vector<NodeMoments>& lumps) {
  const std::size_t self = lumps.size();
  lumps.push_back({moments});
  if constexpr (Side > 1) {
    double distance = domain.size.x;
    for (int a = 0; a < 3; ++a) {
      distance = std::min(distance, 0.5 * domain.size[a] - std::abs(moments.centre[a]));
    }
    if (is_good_enough(moments, distance, allowed_error)) return;
    for (int c = 0; c < 8; ++c) {
      Int3 corner = octant_corner(c, Side);
      for (int a = 0; a < 3; ++a) corner[a] += first[a];
      append_lumps<Side / 2>(domain, block, corner, moments_of<Side / 2>(domain, block, corner),
                             allowed_error, lumps);
    }
    lumps[self].descendants = static_cast<int>(lumps.size() - self - 1);
  }
}

/// Appends a node of the mesh with all below it, taking the leaves' lumps from `next`.
void append_node(const Tree& tree, const Node& node, const NodeMoments*& next,
                 std::vector<NodeMoments>& lumps) {
  if (node.is_leaf()) {
    const NodeMoments* end = next + 1 + next->descendants;
    lumps.insert(lumps.end(), std::exchange(next, end), end);
    return;
  }
  const std::size_t self = lumps.size();
  lumps.emplace_back();
  std::array<Multipole, 8> parts;
  for (int c = 0; c < 8; ++c) {
    const std::size_t child = lumps.size();
    append_node(tree, tree[node.children[c]], next, lumps);
    parts[c] = lumps[child].moments;
  }
  Multipole whole = Multipole::of(parts);
  whole.radius = farthest_corner(tree.domain().box(node.key), whole.centre);
  lumps[self] = {whole, static_cast<int>(lumps.size() - self - 1)};
}

/// The stencil takes a wall's value as the mean of the cells on its two sides, which exceeds the
/// potential on the face by Δx²/8 of its second derivative across it. Left out, that would jump
/// where two levels meet the wall, and make the force there first order. Laplace's equation gives
/// the derivative from those along the face.
template <int N>
void write_means_across(const double* on_face, double* means) {
  for (int v = 0; v < N; ++v) {
    for (int u = 0; u < N; ++u) {
      const double* along_u = on_face + std::clamp(u, 1, N - 2) + N * v;
      const double* along_v = on_face + u + N * std::clamp(v, 1, N - 2);
      const double curvature = ((along_u[-1] + along_u[1]) - 2 * along_u[0]) +
                               ((along_v[-N] + along_v[N]) - 2 * along_v[0]);
      means[u + N * v] = on_face[u + N * v] - 0.125 * curvature;
    }
  }
}

template <int N>
void fill_wall(const Domain& domain, const std::vector<NodeMoments>& lumps, double allowed_error,
               const Hierarchy::Wall& wall) {
  constexpr int packs = N * N / simd::width;
  const int axis = axis_of(wall.face);
  Box face = domain.box(wall.key);
  face.lower[axis] = face.upper[axis] =
      side_of(wall.face) == 0 ? face.lower[axis] : face.upper[axis];
  const double dx = domain.cell_size(wall.key.depth);
  const Vec3 corner = domain.cell_centre(wall.key, {});
  const int u = across(axis)[0], v = across(axis)[1];
  Pack at[3][packs], sum[packs];
  for (int p = 0; p < packs; ++p) {
    const int row = p * simd::width / N;
    at[axis][p] = face.lower[axis];
    at[u][p] = corner[u] + dx * (simd::lanes() + p * simd::width % N);
    at[v][p] = corner[v] + dx * row;
    sum[p] = 0;
  }
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    const Multipole& moments = lumps[i].moments;
    if (lumps[i].descendants > 0 &&
        !is_good_enough(moments, face.distance_to(moments.centre), allowed_error)) {
      continue;
    }
    for (int p = 0; p < packs; ++p) {
      sum[p] += moments.potential(at[0][p] - moments.centre.x, at[1][p] - moments.centre.y,
                                  at[2][p] - moments.centre.z);
    }
    i += lumps[i].descendants;
  }
  alignas(64) double on_face[N * N];
  for (int p = 0; p < packs; ++p) simd::store(on_face + p * simd::width, -constants::G * sum[p]);
  write_means_across<N>(on_face, wall.values);
}

template <int N>
void find_wall_potential(const Mesh& mesh, const std::vector<Hierarchy::Wall>& walls) {
  const Domain& domain = mesh.domain();
  std::vector<Multipole> moments(mesh.blocks().size());
  std::vector<double> masses(mesh.blocks().size());
  mesh.for_each_block([&](const Block& block, int b) {
    moments[b] = moments_of<N>(domain, block, {});
    masses[b] = moments[b].mass;
  });
  double mass = 0;
  for (const double part : mesh.gather(std::move(masses))) mass += part;
  // No moments would be good enough, and every wall cell would sum over every cell of the mesh.
  if (!std::isfinite(mass)) throw NumericalFailure("the mass of the gas is not finite");

  // A jump between two faces' errors is a force error over one cell, so the bound shrinks with the
  // third power of the cell size. True errors lie far below the bound.
  const double length = std::max({domain.size.x, domain.size.y, domain.size.z});
  const double resolution = domain.cell_size(domain.base_depth) / length;
  const double allowed_error = std::min(200 * std::pow(resolution, 3), 0.01) * mass / length;

  std::vector<std::vector<NodeMoments>> of_block(mesh.blocks().size());
  mesh.for_each_block([&](const Block& block, int b) {
    append_lumps<N>(domain, block, {}, moments[b], allowed_error, of_block[b]);
  });
  const std::vector<NodeMoments> of_leaves = mesh.gather_lists(of_block);
  std::vector<NodeMoments> lumps;
  lumps.reserve(of_leaves.size() + mesh.tree().nodes().size() - mesh.tree().leaf_count());
  const NodeMoments* next = of_leaves.data();
  for (const Node& node : mesh.tree().nodes()) {
    if (node.parent == no_node) append_node(mesh.tree(), node, next, lumps);
  }
  parallel::for_each_index(walls.size(),
                           [&](int w) { fill_wall<N>(domain, lumps, allowed_error, walls[w]); });
}

}  // namespace

void find_wall_potential(const Mesh& mesh, const std::vector<Hierarchy::Wall>& walls) {
  with_block_size(mesh.domain().block_cells, [&](auto n) { find_wall_potential<n>(mesh, walls); });
}

}  // namespace infall::solver
