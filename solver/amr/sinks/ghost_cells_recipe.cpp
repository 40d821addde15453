#include <map>

#include "solver/amr/sinks/recipes.hpp"
#include "solver/amr/sinks/zones.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

/// The finest cells around one sink, on every rank. Places count from the cell that is nearest.
class Patch {
 public:
  static constexpr int half = 3, side = 2 * half + 1;
  static constexpr double radius = 4.5;  ///< in cells

  struct Entry {
    int sink;
    Int3 place;
    GasState gas;
  };

  Patch(const Domain& domain, const Sink& sink, double dt) : size_(domain.finest_cell()) {
    for (int a = 0; a < 3; ++a) {
      const double x = (sink.position[a] + 0.5 * domain.size[a]) / size_;
      within_[a] = x - std::floor(x) - 0.5;
    }
    now_ = cube_around(within_);
    earlier_ = cube_around(within_ - dt / size_ * sink.velocity);
  }

  /// None for a cell that is neither in a cube nor beside one.
  std::optional<Int3> place_of(const ZoneCell& cell) const {
    Int3 place{};
    for (int a = 0; a < 3; ++a)
      place[a] = static_cast<int>(std::lround(cell.offset[a] / size_ + within_[a]));
    if (cell.size != size_ || !is_held(place) ||
        std::min(now_.steps_to(place), earlier_.steps_to(place)) > 1)
      return std::nullopt;
    return place;
  }

  void enter(const Entry& entry) { before_[index(entry.place)] = entry.gas; }

  /// The cube that the sink has left comes first.
  void reset(const Sink& sink) {
    after_ = before_;
    if (earlier_ != now_) reset(earlier_);
    reset(now_);
    strength_ = bearable_share(sink);
  }

  /// The change of a cell, or none if it is in no cube.
  std::optional<ConservedGas> change(const EquationOfState& eos, const Int3& place) const {
    if (now_.steps_to(place) > 0 && earlier_.steps_to(place) > 0) return std::nullopt;
    ConservedGas change = conserved_of(eos, after_[index(place)]);
    const ConservedGas before = conserved_of(eos, before_[index(place)]);
    for (int f = 0; f < field::gas_count; ++f) change[f] = strength_ * (change[f] - before[f]);
    return change;
  }

 private:
  /// Three cells wide, or four along an axis on which the sink lies between two.
  struct Cube {
    Int3 low, high;
    bool operator==(const Cube&) const = default;

    /// From face to face; 0 inside.
    int steps_to(const Int3& place) const {
      int steps = 0;
      for (int a = 0; a < 3; ++a) steps += std::max({low[a] - place[a], place[a] - high[a], 0});
      return steps;
    }
    void for_each_place(const auto& visit) const {
      for (int k = low[2]; k <= high[2]; ++k) {
        for (int j = low[1]; j <= high[1]; ++j) {
          for (int i = low[0]; i <= high[0]; ++i) visit(Int3{i, j, k});
        }
      }
    }
  };

  /// A mean of cells. Those beyond a wall or on another level have no density, and do not count.
  struct Mean {
    GasState sum;
    int count = 0;

    void add(const GasState& gas) {
      if (gas.density == 0) return;
      sum = {sum.density + gas.density, sum.velocity + gas.density * gas.velocity,
             sum.pressure + gas.pressure};
      ++count;
    }
    void write_to(GasState& gas) const {
      if (count > 0 && gas.density > 0)
        gas = {sum.density / count, sum.velocity / sum.density, sum.pressure / count};
    }
  };

  static Cube cube_around(const Vec3& point) {
    const auto holder = [](double x) {
      return std::clamp(static_cast<int>(std::floor(x + 0.5)), -1, 1);
    };
    Cube cube{};
    for (int a = 0; a < 3; ++a) {
      cube.low[a] = holder(point[a] - 0.5 * ZoneCell::margin) - 1;
      cube.high[a] = holder(point[a] + 0.5 * ZoneCell::margin) + 1;
    }
    return cube;
  }
  static bool is_held(const Int3& place) {
    return std::ranges::all_of(place, [](int i) { return std::abs(i) <= half; });
  }
  static int index(const Int3& place) {
    return place[0] + half + side * (place[1] + half + side * (place[2] + half));
  }

  /// A cell on the surface gets the mean of its neighbours outside, and the core that of the
  /// middles of the faces.
  void reset(const Cube& cube) {
    Mean core;
    std::vector<Int3> inner;
    cube.for_each_place([&](const Int3& place) {
      Mean outside;
      int faces = 0;
      for (int face = 0; face < 6; ++face) {
        Int3 next = place;
        next[axis_of(face)] += 2 * side_of(face) - 1;
        if (cube.steps_to(next) == 0) continue;
        ++faces;
        outside.add(after_[index(next)]);
      }
      outside.write_to(after_[index(place)]);
      if (faces == 1) core.add(after_[index(place)]);
      if (faces == 0) inner.push_back(place);
    });
    for (const Int3& place : inner) core.write_to(after_[index(place)]);
  }

  /// A reset can ask gas and momentum of a sink. A light one gives no more than a quarter of its
  /// mass, and is not kicked beyond the speed of the gas.
  double bearable_share(const Sink& sink) const {
    double gain = 0, loss = 0, speed = 0;
    Vec3 momentum;
    for (std::size_t i = 0; i < before_.size(); ++i) {
      if (before_[i].density == 0) continue;
      const double old = before_[i].density * size_ * size_ * size_,
                   left = after_[i].density * size_ * size_ * size_;
      (old > left ? gain : loss) += std::abs(old - left);
      momentum +=
          old * (before_[i].velocity - sink.velocity) - left * (after_[i].velocity - sink.velocity);
      speed = std::max(speed, norm(before_[i].velocity - sink.velocity));
    }
    const double share = loss > 0.25 * (sink.mass + gain) ? 0.25 * sink.mass / loss : 1;
    const double excess = norm(momentum) - speed * (gain - loss);
    return excess > 0 && speed > 0 ? std::min(share, speed * sink.mass / excess) : share;
  }

  double size_;
  Vec3 within_;  ///< the sink from the centre of the nearest cell, in cells
  Cube now_{}, earlier_{};
  std::array<GasState, std::size_t{side} * side * side> before_{}, after_{};
  double strength_ = 1;
};

}  // namespace

Portions ghost_cells_recipe(const AccretionStep& step) {
  const Mesh& mesh = step.mesh;
  std::vector<Patch> patches;
  patches.reserve(step.sinks.size());
  for (const Sink& sink : step.sinks) patches.emplace_back(mesh.domain(), sink, step.dt);
  const Zones zones(step, Patch::radius * mesh.domain().finest_cell());

  std::vector<std::vector<Patch::Entry>> entries(mesh.blocks().size());
  mesh.for_each_block([&](const Block& block, int b) {
    zones.for_each_cell(b, [&](int s, const ZoneCell& cell) {
      if (const auto place = patches[s].place_of(cell))
        entries[b].push_back({s, *place, state_of(step.eos, block, cell.index)});
    });
  });
  for (const Patch::Entry& entry : mesh.gather_lists(entries)) patches[entry.sink].enter(entry);
  parallel::for_each_index(patches.size(), [&](int s) { patches[s].reset(step.sinks[s]); });

  // A cell in several cubes changes by the mean of what they ask.
  Portions portions(entries.size());
  mesh.for_each_block([&](const Block& block, int b) {
    std::map<int, int> cubes;
    zones.for_each_cell(b, [&](int s, const ZoneCell& cell) {
      const auto place = patches[s].place_of(cell);
      const auto change = place ? patches[s].change(step.eos, *place) : std::nullopt;
      if (!change) return;
      ++cubes[cell.index];
      portions[b].push_back({s, cell.index, cell.offset, 0, false, change});
    });
    std::map<int, ConservedGas> states;
    for (Portion& portion : portions[b]) {
      const auto [entry, is_first] = states.try_emplace(portion.cell);
      ConservedGas& state = entry->second;
      for (int f = 0; f < field::gas_count; ++f)
        state[f] = (is_first ? block[f][portion.cell] : state[f]) +
                   portion.remaining.value()[f] / cubes[portion.cell];
      portion.remaining = state;
    }
  });
  return portions;
}

}  // namespace infall::solver
