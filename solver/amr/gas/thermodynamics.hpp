// The equation of state for a pack of cells.
#pragma once

#include <type_traits>

#include "solver/amr/mesh/block.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/parallel/power.hpp"

namespace infall::solver {

using GasKind = EquationOfState::Kind;

/// Calls work(kind) with the kind of gas as a compile-time constant.
template <class Work>
decltype(auto) with_gas_kind(GasKind kind, const Work& work) {
  if (kind == GasKind::ideal) return work(std::integral_constant<GasKind, GasKind::ideal>());
  if (kind == GasKind::polytropic) {
    return work(std::integral_constant<GasKind, GasKind::polytropic>());
  }
  return work(std::integral_constant<GasKind, GasKind::isothermal>());
}

struct Thermodynamics {
  simd::Pack pressure;
  simd::Pack exponent;  ///< c² = exponent · P / ρ
};

template <int Count>
INFALL_INLINE std::array<Thermodynamics, Count> polytropic(const EquationOfState& eos,
                                                           const simd::Packs<Count>& density,
                                                           const simd::Packs<Count>& thermal) {
  std::array<Thermodynamics, Count> gas;
  simd::Pack densest = density[0];
  for (int i = 0; i < Count; ++i) {
    gas[i] = {thermal[i], 1};
    densest = simd::greater(densest, density[i]);
  }
  if (none_of(densest > eos.pieces.front().density)) return gas;
  simd::Packs<Count> heating;
  const auto compression = simd::each<Count>([&](int i) {
    simd::Pack start = density[i], factor = 1, exponent = 1;
    for (const EquationOfState::Piece& piece : eos.pieces) {
      const simd::Mask above = density[i] > piece.density;
      where(above, start) = piece.density;
      where(above, factor) = piece.heating;
      where(above, exponent) = piece.exponent;
    }
    heating[i] = factor;
    gas[i].exponent = exponent;
    return density[i] / start;
  });
  const auto rise = simd::power<Count>(
      compression, simd::each<Count>([&](int i) { return gas[i].exponent - 1; }));
  for (int i = 0; i < Count; ++i) gas[i].pressure *= heating[i] * rise[i];
  return gas;
}

/// `kinetic`, the kinetic energy density, matters only to an ideal gas.
INFALL_INLINE Thermodynamics thermodynamics(GasKind kind, const EquationOfState& eos,
                                            simd::Pack density, simd::Pack thermal,
                                            simd::Pack kinetic) {
  if (kind == GasKind::ideal) return {(eos.gamma - 1) * (thermal - kinetic), eos.gamma};
  if (kind == GasKind::isothermal) return {thermal, 1};
  return polytropic<1>(eos, {density}, {thermal})[0];
}

/// Calls store(i, thermodynamics) for `count` packs of polytropic gas, and for up to three more.
template <class Density, class Thermal, class Store>
INFALL_INLINE void for_each_polytropic(const EquationOfState& eos, int count,
                                       const Density& density, const Thermal& thermal,
                                       const Store& store) {
  constexpr int together = 4;
  for (int first = 0; first < count; first += together) {
    const auto gas =
        polytropic<together>(eos, simd::each<together>([&](int i) { return density(first + i); }),
                             simd::each<together>([&](int i) { return thermal(first + i); }));
#pragma GCC unroll 4
    for (int i = 0; i < together; ++i) store(first + i, gas[i]);
  }
}

/// B² for a pack of consecutive cells of a magnetised block.
INFALL_INLINE simd::Pack field_squared(const Block& block, int cell) {
  const auto component = [&](int a) { return simd::load(block[field::magnetic + a] + cell); };
  return component(0) * component(0) + component(1) * component(1) + component(2) * component(2);
}

/// A pack of consecutive cells of a block, in primitive variables.
struct GasPack {
  simd::Pack density;
  std::array<simd::Pack, 3> velocity;
  simd::Pack kinetic, pressure, sound_speed_squared;
};

/// Calls visit(first cell, gas) for each pack of a block in turn.
template <class Visit>
INFALL_INLINE void for_each_gas_pack(const EquationOfState& eos, const Block& block,
                                     const Visit& visit) {
  constexpr int batch = 16, w = simd::width;
  for (int first = 0; first < block.cell_count(); first += batch * w) {
    const auto load = [&](int field, int i) { return simd::load(block[field] + first + i * w); };
    Thermodynamics found[batch];
    if (eos.kind == GasKind::polytropic) {
      for_each_polytropic(
          eos, batch, [&](int i) { return load(field::density, i); },
          [&](int i) { return load(field::thermal, i); },
          [&](int i, const Thermodynamics& gas) { found[i] = gas; });
    }
    for (int i = 0; i < batch; ++i) {
      GasPack gas{load(field::density, i), {}, 0, 0, 0};
      const simd::Pack volume = 1 / gas.density;
      for (int a = 0; a < 3; ++a) {
        const simd::Pack momentum = load(field::momentum + a, i);
        gas.velocity[a] = momentum * volume;
        gas.kinetic += 0.5 * momentum * gas.velocity[a];
      }
      const Thermodynamics state =
          eos.kind == GasKind::polytropic
              ? found[i]
              : thermodynamics(eos.kind, eos, gas.density, load(field::thermal, i), gas.kinetic);
      gas.pressure = state.pressure;
      gas.sound_speed_squared = state.exponent * gas.pressure * volume;
      visit(first + i * w, gas);
    }
  }
}

}  // namespace infall::solver
