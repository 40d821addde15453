#include "solver/amr/gas/mixing.hpp"

#include <algorithm>

namespace infall::solver {
namespace {

using Gas = Conserved<double>;

Gas gas_in(const Block& block, int cell) {
  Gas gas;
  for (int f = 0; f < field::gas_count; ++f) gas[f] = block[f][cell];
  return gas;
}

double heat_of(const Gas& u, bool ideal) {
  return u[4] - (ideal ? 0.5 * (u[1] * u[1] + (u[2] * u[2] + u[3] * u[3])) / u[0] : 0);
}

Gas blend(Gas gas, const Gas& other, double share) {
  for (int f = 0; f < field::gas_count; ++f) gas[f] += share * (other[f] - gas[f]);
  return gas;
}

/// Moves `count` cells, `stride` apart, towards their mean, until the needy ones among them are no
/// longer overdrawn. Returns whether the mean was good enough for that.
bool mix(Block& block, int first, int stride, int count, std::span<const Overdrawn> needy,
         bool ideal) {
  Gas mean{};
  for (int i = 0; i < count; ++i)
    mean = blend(mean, gas_in(block, first + i * stride), 1.0 / (i + 1));
  constexpr int halvings = 12;
  for (int halving = halvings; halving >= 0; --halving) {
    const double share = std::ldexp(1.0, -halving);
    if (std::ranges::any_of(needy, [&](const Overdrawn& cell) {
          return is_overdrawn(cell.before, blend(gas_in(block, cell.cell), mean, share), ideal);
        }))
      continue;
    for (int i = 0, cell = first; i < count; ++i, cell += stride) {
      const Gas mixed = blend(gas_in(block, cell), mean, share);
      for (int f = 0; f < field::gas_count; ++f) block[f][cell] = mixed[f];
    }
    return true;
  }
  return false;
}

}  // namespace

bool is_overdrawn(const Gas& before, const Gas& after, bool ideal) {
  constexpr double kept = 0.1;
  return !(after[0] > kept * before[0] && heat_of(after, ideal) > kept * heat_of(before, ideal));
}

// The columns behind the cells do not overlap, so the result does not depend on their order.
void mix_overdrawn(Block& block, std::span<const Overdrawn> cells, int inward, bool ideal,
                   Repairs& repairs) {
  repairs.fallbacks += std::ssize(cells);
  std::vector<Overdrawn> left;
  for (const Overdrawn& cell : cells) {
    if (!mix(block, cell.cell, inward, 2, {&cell, 1}, ideal) &&
        !mix(block, cell.cell, inward, block.n / 2, {&cell, 1}, ideal))
      left.push_back(cell);
  }
  if (left.empty() || mix(block, 0, 1, block.cell_count(), left, ideal)) return;
  for (const Overdrawn& cell : left) {
    Gas gas = gas_in(block, cell.cell);
    apply_floors(cell.before, gas, ideal, repairs);
    for (int f = 0; f < field::gas_count; ++f) block[f][cell.cell] = gas[f];
  }
}

}  // namespace infall::solver
