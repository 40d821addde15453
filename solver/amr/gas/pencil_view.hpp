// What the updates of a pencil with and without a field have in common.
#pragma once

#include <algorithm>

#include "solver/amr/gas/pencil.hpp"
#include "solver/amr/gas/thermodynamics.hpp"

namespace infall::solver {

template <class Cell>
INFALL_INLINE auto twice_kinetic_times_density(const Cell& u) {
  return u[1] * u[1] + (u[2] * u[2] + u[3] * u[3]);
}

/// A pencil's arrays as plain pointers. Indices here count from the first ghost cell.
template <int Variables>
class PencilView {
 protected:
  using Cell = typename PencilCells<Variables>::Cell;
  using Primitive = typename PencilCells<Variables>::Primitive;
  static constexpr int first = pencil_ghosts;
  /// The place of ρK among the primitive variables.
  static constexpr int carried = Variables;
  /// Fluxes are found for this many cells at a time, whose faces stay in the first-level cache.
  static constexpr int stretch = Variables > 5 ? 8 : 12;

  PencilView(PencilCells<Variables>& pencil, const EquationOfState& eos, double dt_dx)
      : eos_(eos),
        dt_dx_(dt_dx),
        size_(pencil.length_ + 2 * pencil_ghosts),
        input_(pencil.input_.data()),
        flux_(pencil.flux_.data()),
        output_(pencil.output_.data()),
        primitive_(pencil.primitive_.data()),
        upcoming_(pencil.upcoming_.data()),
        upcoming_stride_(pencil.upcoming_stride_) {}

  int end() const { return size_ - pencil_ghosts; }

  template <GasKind Kind>
  INFALL_INLINE void find_primitives() const {
    if constexpr (Kind == GasKind::polytropic) {
      // Any packs beyond the end repeat the last.
      for_each_polytropic(
          eos_, size_, [&](int i) { return input_[std::min(i, size_ - 1)][0]; },
          [&](int i) { return input_[std::min(i, size_ - 1)][4]; },
          [&](int i, const Thermodynamics& gas) {
            Primitive& q = primitive_[std::min(i, size_ - 1)];
            q.value[primitive::pressure] = gas.pressure;
            q.exponent = gas.exponent;
          });
    }
    for (int i = 0; i < size_; ++i) {
      const Cell& u = input_[i];
      Primitive& q = primitive_[i];
      const simd::Pack volume = 1 / u[0];
      const Thermodynamics gas =
          Kind == GasKind::polytropic
              ? Thermodynamics{q.value[primitive::pressure], q.exponent}
              : thermodynamics(Kind, eos_, u[0], u[4],
                               0.5 * volume * twice_kinetic_times_density(u));
      q.value[primitive::density] = u[0];
      for (int a = 1; a <= 3; ++a) q.value[a] = u[a] * volume;
      q.value[primitive::pressure] = gas.pressure;
      for (int v = 5; v < Variables; ++v) q.value[v] = u[v];
      if constexpr (Variables == 5) q.sound_speed = sqrt(gas.exponent * gas.pressure * volume);
      if constexpr (Kind == GasKind::polytropic) q.value[carried] = u[4];
    }
  }

  template <GasKind Kind>
  INFALL_INLINE simd::Pack exponent(int i) const {
    if constexpr (Kind == GasKind::polytropic) return primitive_[i].exponent;
    return Kind == GasKind::ideal ? eos_.gamma : 1;
  }

  /// Calls visit(first cell, count, faces) for each stretch of the cells that have a parabola, with
  /// the values of the first `Count` primitive variables on the stretch's faces.
  template <int Count, class Visit>
  INFALL_INLINE void for_each_stretch(const Visit& visit) const {
    const Primitive* q = primitive_;
    const auto slope_at = [&](int i, int v) {
      return limited_slope(q[i - 1].value[v], q[i].value[v], q[i + 1].value[v]);
    };
    simd::Pack slope[Count], face[stretch + 1][Count];
    for (int v = 0; v < Count; ++v) {
      slope[v] = slope_at(2, v);
      face[0][v] = face_value(q[1].value[v], slope_at(1, v), q[2].value[v], slope[v]);
    }
    for (int start = 2; start < size_ - 2; start += stretch) {
      const int count = std::min(stretch, size_ - 2 - start);
      for (int s = 0, i = start; s < count; ++s, ++i) {
#pragma GCC unroll 10
        for (int v = 0; v < Count; ++v) {
          const simd::Pack next = slope_at(i + 1, v);
          face[s + 1][v] = face_value(q[i].value[v], slope[v], q[i + 1].value[v], next);
          slope[v] = next;
        }
      }
      visit(start, count, face);
      std::copy_n(face[count], Count, face[0]);
    }
  }

  INFALL_INLINE simd::Pack unflattened_at(int i) const {
    const Primitive* q = primitive_ + i;
    return unflattened(q[-2].value[primitive::pressure], q[-1].value[primitive::pressure],
                       q[1].value[primitive::pressure], q[2].value[primitive::pressure],
                       q[-1].value[primitive::velocity] - q[1].value[primitive::velocity]);
  }

  INFALL_INLINE void prefetch(int i, int first_field, int end_field) const {
    if (upcoming_[i] == nullptr) return;
    for (int f = first_field; f < end_field; ++f)
      __builtin_prefetch(upcoming_[i] + f * upcoming_stride_, 0, 2);
  }

  /// Calls update(i) for every cell. Where that takes nearly all of a cell's mass or heat, both its
  /// faces get safe_flux(face). One round only: the choice at a face then rests on the two cells
  /// beside it, and both pencils that end there make the same.
  template <bool Ideal, class Update, class SafeFlux>
  INFALL_INLINE void update_safely(const Update& update, const SafeFlux& safe_flux,
                                   Repairs& repairs) const {
    simd::Mask troubled(false);
    for (int i = first - 1; i <= end(); ++i) {
      update(i);
      troubled |= is_troubled<Ideal>(i);
    }
    if (any_of(troubled)) repair<Ideal>(update, safe_flux, repairs);
  }

  const EquationOfState& eos_;
  double dt_dx_;
  int size_;
  const Cell* input_;
  Cell *flux_, *output_;
  Primitive* primitive_;

 private:
  /// True of NaN.
  template <bool Ideal>
  INFALL_INLINE simd::Mask is_troubled(int i) const {
    constexpr double kept = 0.02;
    const Cell& u = output_[i];
    const simd::Mask has_mass = u[0] > kept * input_[i][0];
    if constexpr (Ideal) {
      const simd::Pack least_heat =
          kept / (eos_.gamma - 1) * primitive_[i].value[primitive::pressure];
      return !(has_mass && 2 * u[0] * (u[4] - least_heat) > twice_kinetic_times_density(u));
    }
    return !(has_mass && u[4] > kept * input_[i][4]);
  }

  template <bool Ideal, class Update, class SafeFlux>
  [[gnu::noinline]] void repair(const Update& update, const SafeFlux& safe_flux,
                                Repairs& repairs) const {
    for (int i = first; i <= end(); ++i) {
      const simd::Mask unsafe = is_troubled<Ideal>(i - 1) || is_troubled<Ideal>(i);
      if (i < end()) repairs.fallbacks += popcount(is_troubled<Ideal>(i));
      const Cell safe = safe_flux(i);
      for (int f = 0; f < Variables; ++f) flux_[i][f] = simd::select(unsafe, safe[f], flux_[i][f]);
    }
    for (int i = first; i < end(); ++i) {
      update(i);
      const simd::Mask troubled = is_troubled<Ideal>(i);
      for (int lane = 0; lane < simd::width; ++lane) {
        if (!troubled[lane]) continue;
        Conserved<double> before, after;
        for (int f = 0; f < 5; ++f) {
          before[f] = input_[i][f][lane];
          after[f] = output_[i][f][lane];
        }
        apply_floors(before, after, Ideal, repairs);
        for (int f = 0; f < 5; ++f) output_[i][f][lane] = after[f];
      }
    }
  }

  const double* const* upcoming_;
  int upcoming_stride_;
};

}  // namespace infall::solver
