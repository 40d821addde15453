#include "problems/cloud/mapping.hpp"

#include <algorithm>
#include <mutex>

namespace infall::problems::cloud {
namespace {

using solver::Box;
using solver::GasPatch;
using solver::Int3;

constexpr int max_patch_cells = 16;

/// Finds the patches that a box reaches into: a grid of octrees, with a patch at each leaf.
class PatchFinder {
 public:
  PatchFinder(std::span<const GasPatch> patches, const Box& whole) : corner_(whole.lower) {
    const Vec3 sides = whole.upper - whole.lower;
    for (const GasPatch& patch : patches) side_ = std::max(side_, side_of(patch));
    while (64.5 * side_ < std::max({sides.x, sides.y, sides.z})) side_ *= 2;
    for (int a = 0; a < 3; ++a) roots_[a] = static_cast<int>(std::ceil(sides[a] / side_ - 1e-6));
    nodes_.resize(std::size_t{1} * roots_[0] * roots_[1] * roots_[2]);
    for (std::size_t p = 0; p < patches.size(); ++p) insert(patches[p], static_cast<int>(p));
  }

  template <class Visit>
  void for_each_in(const Box& box, const Visit& visit) const {
    const Vec3 low = (box.lower - corner_) / side_, high = (box.upper - corner_) / side_;
    Int3 first{}, last{};
    for (int a = 0; a < 3; ++a) {
      first[a] = static_cast<int>(std::max(low[a], 0.0));
      last[a] = static_cast<int>(std::min(std::floor(high[a]), roots_[a] - 1.0));
    }
    for (int k = first[2]; k <= last[2]; ++k) {
      for (int j = first[1]; j <= last[1]; ++j) {
        for (int i = first[0]; i <= last[0]; ++i) {
          const Vec3 root{1.0 * i, 1.0 * j, 1.0 * k};
          descend(i + roots_[0] * (j + roots_[1] * k), low - root, high - root, visit);
        }
      }
    }
  }

 private:
  struct Node {
    int patch = -1, first_child = -1;
  };

  static double side_of(const GasPatch& patch) { return patch.box.upper.x - patch.box.lower.x; }

  void insert(const GasPatch& patch, int number) {
    Vec3 place = (patch.box.centre() - corner_) / side_;
    const auto whole_part = [&](int a) {
      const int part = static_cast<int>(place[a]);
      place[a] = 2 * (place[a] - part);
      return part;
    };
    int node = whole_part(0) + roots_[0] * (whole_part(1) + roots_[1] * whole_part(2));
    for (long depth = std::lround(std::log2(side_ / side_of(patch))); depth > 0; --depth) {
      if (nodes_[node].first_child < 0) {
        nodes_[node].first_child = static_cast<int>(nodes_.size());
        nodes_.resize(nodes_.size() + 8);
      }
      node = nodes_[node].first_child + whole_part(0) + 2 * whole_part(1) + 4 * whole_part(2);
    }
    nodes_[node].patch = number;
  }

  /// `low` and `high` are in the node's sides, from its corner.
  template <class Visit>
  void descend(int node, const Vec3& low, const Vec3& high, const Visit& visit) const {
    if (nodes_[node].patch >= 0) return visit(nodes_[node].patch);
    if (nodes_[node].first_child < 0) return;
    const auto half = [](double place) { return place < 0.5 ? 0 : 1; };
    for (int k = half(low.z); k <= half(high.z); ++k) {
      for (int j = half(low.y); j <= half(high.y); ++j) {
        for (int i = half(low.x); i <= half(high.x); ++i) {
          const Vec3 corner{1.0 * i, 1.0 * j, 1.0 * k};
          descend(nodes_[node].first_child + i + 2 * j + 4 * k, 2 * low - corner, 2 * high - corner,
                  visit);
        }
      }
    }
  }

  Vec3 corner_;
  double side_ = 0;
  Int3 roots_{};
  std::vector<Node> nodes_;
};

/// The share of a cubic B-spline that lies below x, in units of its radius. A product of three is
/// close to SPH's round kernel, and its share in a cell is known exactly.
double spline_below(double x) {
  const double q = 2 * std::min(std::abs(x), 1.0);
  const auto fourth = [](double t) { return t * t * t * t; };
  const double beyond = (fourth(2 - q) - 4 * fourth(std::max(1 - q, 0.0))) / 24;
  return x < 0 ? beyond : 1 - beyond;
}

/// An element's width in each of a patch's cells along one axis, over the cell's.
struct Widths {
  int first = 0, end = 0;
  std::array<double, max_patch_cells> of;
};

class Depositor {
 public:
  Depositor(const Mapping& mapping, std::span<GasPatch> patches, bool is_padded)
      : source_(*mapping.source),
        domain_(mapping.domain),
        box_(domain_.box()),
        patches_(patches),
        finder_(patches, box_),
        ambient_(is_padded ? mapping.ambient : solver::GasState{}),
        ambient_field_(is_padded ? mapping.ambient_field : Vec3{}) {
    for (const GasPatch& patch : patches) {
      const int count = patch.cells * patch.cells * patch.cells;
      std::fill_n(patch.density, count, ambient_.density);
      std::fill_n(patch.pressure, count, ambient_.pressure);
      for (int a = 0; a < 3 && patch.magnetic_field[a] != nullptr; ++a)
        std::fill_n(patch.magnetic_field[a], count, ambient_field_[a]);
    }
  }

  /// With its images beyond periodic faces, from this axis on.
  void add(const Element& e, int axis = 0) {
    for (int a = axis; a < 3 && source_.are_particles; ++a) {
      if (!domain_.periodic(a)) continue;
      const auto turns = [&](double gap) {
        return static_cast<int>(std::floor(gap / domain_.size[a]));
      };
      for (int n = -turns(e.centre[a] + e.reach[a] - box_.lower[a]);
           n <= turns(box_.upper[a] - e.centre[a] + e.reach[a]); ++n) {
        Element image = e;
        image.centre[a] += n * domain_.size[a];
        add(image, a + 1);
      }
      return;
    }
    // A cell must not be looked for in the patches that it only touches.
    const Vec3 reach = e.reach - (slack / 4) * domain_.size;
    finder_.for_each_in({e.centre - reach, e.centre + reach},
                        [&](int p) { add_to(patches_[p], e); });
  }

 private:
  /// Of the box's side: faces that are closer than this are one, but for round-off.
  static constexpr double slack = 4e-15;

  void find_widths(const GasPatch& patch, const Element& e, int a, Widths& widths) const {
    const double dx = (patch.box.upper[a] - patch.box.lower[a]) / patch.cells, per_dx = 1 / dx;
    const auto in_cells = [&](double x) {
      const double place = (x - patch.box.lower[a]) * per_dx, face = std::rint(place);
      return std::abs(place - face) * dx < slack * domain_.size[a] ? face : place;
    };
    const double low = in_cells(e.centre[a] - e.reach[a]),
                 high = in_cells(e.centre[a] + e.reach[a]);
    widths.first = static_cast<int>(std::clamp(low, 0.0, 1.0 * patch.cells));
    widths.end = static_cast<int>(std::clamp(std::ceil(high), 0.0, 1.0 * patch.cells));
    const auto below = [&](double x) {
      if (!source_.are_particles) return std::clamp(x, low, high);
      return spline_below((2 * x - low - high) / (high - low));
    };
    // What reaches beyond the box is given to the part within it.
    double scale = source_.are_particles ? std::cbrt(e.volume) * per_dx : 1;
    if (std::abs(e.centre[a]) + e.reach[a] > box_.upper[a] &&
        !(source_.are_particles && domain_.periodic(a)))
      scale *= (below(high) - below(low)) /
               (below(in_cells(box_.upper[a])) - below(in_cells(box_.lower[a])));
    for (int i = widths.first; i < widths.end; ++i)
      widths.of[i] = scale * (below(i + 1) - below(i));
  }

  void add_to(GasPatch& patch, const Element& e) const {
    std::array<Widths, 3> w;
    for (int a = 0; a < 3; ++a) {
      find_widths(patch, e, a, w[a]);
      if (w[a].first >= w[a].end) return;
    }
    // The mesh follows a file's own levels, but may be coarser than its base grid.
    const double dx = (patch.box.upper.x - patch.box.lower.x) / patch.cells;
    if (!source_.are_particles && 2 * e.reach.x < 0.75 * std::min(dx, source_.coarsest))
      patch.is_too_coarse = true;
    const double density = e.gas.density - (source_.are_particles ? 0 : ambient_.density);
    const double pressure = e.gas.pressure - ambient_.pressure;
    const Vec3 momentum = e.gas.density * e.gas.velocity, field = e.field - ambient_field_;
    for (int k = w[2].first; k < w[2].end; ++k) {
      for (int j = w[1].first; j < w[1].end; ++j) {
        for (int i = w[0].first; i < w[0].end; ++i) {
          const int cell = i + patch.cells * (j + patch.cells * k);
          const double share = w[0].of[i] * w[1].of[j] * w[2].of[k];
          patch.density[cell] += share * density;
          patch.pressure[cell] += share * pressure;
          for (int a = 0; a < 3; ++a) patch.momentum[a][cell] += share * momentum[a];
          for (int a = 0; a < 3 && patch.magnetic_field[0] != nullptr; ++a)
            patch.magnetic_field[a][cell] += share * field[a];
        }
      }
    }
  }

  const GasSource& source_;
  const solver::Domain& domain_;
  Box box_;
  std::span<GasPatch> patches_;
  PatchFinder finder_;
  solver::GasState ambient_;
  Vec3 ambient_field_;
};

/// The whole box in cells of one size.
class UniformGrid {
 public:
  UniformGrid(const Mapping& mapping, double cell_size)
      : corner_(mapping.domain.box().lower),
        dx_(cell_size),
        arrays_(mapping.source->has_field ? 8 : 5) {
    for (int a = 0; a < 3; ++a) {
      cells_[a] = static_cast<int>(std::ceil(mapping.domain.size[a] / dx_ - 1e-6));
      tiles_[a] = (cells_[a] + n - 1) / n;
    }
    patches_.resize(std::size_t{1} * tiles_[0] * tiles_[1] * tiles_[2]);
    values_.resize(patches_.size() * arrays_ * n * n * n);
    for (int p = 0; p < std::ssize(patches_); ++p) {
      const Int3 tile{p % tiles_[0], p / tiles_[0] % tiles_[1], p / (tiles_[0] * tiles_[1])};
      const Vec3 lower = corner_ + n * dx_ * Vec3{1.0 * tile[0], 1.0 * tile[1], 1.0 * tile[2]};
      const auto array = [&](std::size_t f) {
        return f < arrays_ ? &values_[(p * arrays_ + f) * n * n * n] : nullptr;
      };
      patches_[p] = {
          {lower, lower + n * dx_ * Vec3{1, 1, 1}}, n,        array(0),
          {array(1), array(2), array(3)},           array(4), {array(5), array(6), array(7)}};
    }
    mapping.fill(patches_);
  }

  Element at(const Vec3& position) const {
    Int3 index{};
    for (int a = 0; a < 3; ++a)
      index[a] =
          static_cast<int>(std::clamp((position[a] - corner_[a]) / dx_, 0.0, cells_[a] - 1.0));
    const GasPatch& patch =
        patches_[index[0] / n + tiles_[0] * (index[1] / n + tiles_[1] * (index[2] / n))];
    const int cell = index[0] % n + n * (index[1] % n + n * (index[2] % n));
    Element e{position, {}, 0, {patch.density[cell], {}, patch.pressure[cell]}, {}};
    for (int a = 0; a < 3; ++a) {
      e.gas.velocity[a] = patch.momentum[a][cell] / e.gas.density;
      if (patch.magnetic_field[a] != nullptr) e.field[a] = patch.magnetic_field[a][cell];
    }
    return e;
  }

 private:
  static constexpr int n = 8;
  Vec3 corner_;
  double dx_;
  std::size_t arrays_;
  Int3 cells_{}, tiles_{};
  std::vector<GasPatch> patches_;
  std::vector<double> values_;
};

struct LazyGrid {
  std::once_flag once;
  std::optional<UniformGrid> grid;
};

}  // namespace

void Mapping::fill(std::span<GasPatch> patches) const {
  if (patches.empty()) return;
  const Vec3 spare = domain.size - (1 + 4e-15) * source->extent;
  Depositor depositor(*this, patches,
                      source->are_particles || std::max({spare.x, spare.y, spare.z}) > 0);
  source->for_each([&](const Element& e) { depositor.add(e); });
}

void Mapping::give_points(solver::Setup& setup) const {
  // An export asks for cells of one size. SPH asks for points, and gets the file's own detail.
  const auto at = [mapping = *this, grids = std::make_shared<std::array<LazyGrid, 2>>()](
                      const Vec3& centre, double size) {
    const solver::Domain& box = mapping.domain;
    const bool is_point = size < 1e-7 * norm(box.size);
    LazyGrid& lazy = (*grids)[is_point ? 1 : 0];
    std::call_once(lazy.once, [&] {
      constexpr double most_cells = 1 << 24;
      double dx = box.cell_size(box.base_depth);
      while (dx > 1.5 * mapping.source->finest &&
             8 * box.size.x * box.size.y * box.size.z <= 1.001 * most_cells * dx * dx * dx)
        dx /= 2;
      lazy.grid.emplace(mapping, is_point ? dx : size);
    });
    return lazy.grid->at(centre);
  };
  setup.gas = [at](const Vec3& centre, double size) { return at(centre, size).gas; };
  if (source->has_field)
    setup.magnetic_field = [at](const Vec3& centre, double size) { return at(centre, size).field; };
}

}  // namespace infall::problems::cloud
