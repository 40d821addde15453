#include "solver/hydro/pencil.hpp"

#include <algorithm>

#include "solver/hydro/thermodynamics.hpp"

namespace infall::solver {
namespace {

using simd::Mask;
using simd::Pack;

template <class Real>
INFALL_INLINE Real twice_kinetic_times_density(const Conserved<Real>& u) {
  return u[1] * u[1] + (u[2] * u[2] + u[3] * u[3]);
}

}  // namespace

void apply_floors(const Conserved<double>& before, Conserved<double>& after, bool ideal,
                  Repairs& repairs) {
  constexpr double kept = 1e-3;
  const auto kinetic = [&](const Conserved<double>& u) {
    return ideal ? 0.5 * twice_kinetic_times_density(u) / u[0] : 0.0;
  };
  if (after[0] < kept * before[0]) {
    ++repairs.floors;
    repairs.added_densities.push_back(kept * before[0] - after[0]);
    for (int f = 0; f < 5; ++f) after[f] = kept * before[f];
  }
  // The second bound keeps the heat above the round-off of the total energy.
  const double least_heat = std::max(kept * (before[4] - kinetic(before)), 1e-12 * kinetic(after));
  if (after[4] - kinetic(after) < 0.5 * least_heat) {
    ++repairs.floors;
    after[4] = least_heat + kinetic(after);
  }
}

/// One update of a pencil. Indices here count from the first ghost cell.
template <GasKind Kind>
class PencilUpdate {
 public:
  PencilUpdate(Pencil& pencil, const EquationOfState& eos, double dt_dx)
      : eos_(eos),
        dt_dx_(dt_dx),
        size_(pencil.length_ + 2 * Pencil::ghosts),
        input_(pencil.input_.data()),
        flux_(pencil.flux_.data()),
        output_(pencil.output_.data()),
        primitive_(pencil.primitive_.data()),
        upcoming_(pencil.upcoming_.data()),
        upcoming_stride_(pencil.upcoming_stride_) {}

  void run(Repairs& repairs) const {
    find_primitives();
    find_fluxes();
    Mask troubled(false);
    for (int i = first - 1; i <= end(); ++i) {
      update(i);
      troubled |= is_troubled(i);
    }
    if (any_of(troubled)) repair(repairs);
  }

 private:
  static constexpr bool ideal = Kind == GasKind::ideal;
  static constexpr bool polytropic = Kind == GasKind::polytropic;
  static constexpr int variables = polytropic ? 6 : 5;
  static constexpr int first = Pencil::ghosts;
  int end() const { return size_ - Pencil::ghosts; }

  void find_primitives() const {
    for (int i = 0; i < size_; ++i) {
      const Pencil::Cell& u = input_[i];
      Pencil::Primitive& q = primitive_[i];
      const Pack volume = 1 / u[0];
      const Thermodynamics gas =
          thermodynamics(Kind, eos_, u[0], u[4], 0.5 * volume * twice_kinetic_times_density(u));
      q.value[0] = u[0];
      for (int a = 1; a <= 3; ++a) q.value[a] = u[a] * volume;
      q.value[4] = gas.pressure;
      q.sound_speed = sqrt(gas.exponent * gas.pressure * volume);
      if constexpr (polytropic) {
        q.value[5] = u[4];
        q.exponent = gas.exponent;
      }
    }
  }

  INFALL_INLINE Pack exponent(int i) const {
    if constexpr (polytropic) return primitive_[i].exponent;
    return ideal ? eos_.gamma : 1;
  }

  /// Works through the pencil in stretches whose face states stay in the first-level cache.
  void find_fluxes() const {
    constexpr int stretch = 12;
    const Pencil::Primitive* q = primitive_;
    const auto slope_at = [&](int i, int v) {
      return limited_slope(q[i - 1].value[v], q[i].value[v], q[i + 1].value[v]);
    };
    Pack slope[variables], face[stretch + 1][variables];
    FaceState<Pack> from_left[stretch + 1], from_right[stretch];
    for (int v = 0; v < variables; ++v) {
      slope[v] = slope_at(2, v);
      face[0][v] = face_value(q[1].value[v], slope_at(1, v), q[2].value[v], slope[v]);
    }
    for (int start = 2; start < size_ - 2; start += stretch) {
      const int count = std::min(stretch, size_ - 2 - start);
      for (int s = 0, i = start; s < count; ++s, ++i) {
#pragma GCC unroll 6
        for (int v = 0; v < variables; ++v) {
          const Pack next = slope_at(i + 1, v);
          face[s + 1][v] = face_value(q[i].value[v], slope[v], q[i + 1].value[v], next);
          slope[v] = next;
        }
      }
      for (int s = 0; s < count; ++s) {
        prefetch(start + s, 0, 3);
        const CellProfiles<Pack> cell = profiles(start + s, face[s], face[s + 1]);
        from_right[s] = trace<-1, polytropic>(cell, dt_dx_);
        from_left[s + 1] = trace<1, polytropic>(cell, dt_dx_);
      }
      for (int s = start == 2 ? 1 : 0; s < count; ++s) {
        prefetch(start + s, 3, 5);
        flux_[start + s] = flux_hllc<ideal>(known(from_left[s]), known(from_right[s]), eos_.gamma);
      }
      from_left[0] = from_left[count];
      std::copy_n(face[count], variables, face[0]);
    }
  }

  INFALL_INLINE void prefetch(int i, int first_field, int end_field) const {
    if (upcoming_[i] == nullptr) return;
    for (int f = first_field; f < end_field; ++f)
      __builtin_prefetch(upcoming_[i] + f * upcoming_stride_, 0, 2);
  }

  /// Tells the compiler again what it lost track of when the state went through memory.
  INFALL_INLINE FaceState<Pack> known(FaceState<Pack> state) const {
    if constexpr (!polytropic) {
      state.exponent = exponent(0);
      state.carried = state.pressure;
    }
    return state;
  }

  INFALL_INLINE CellProfiles<Pack> profiles(int i, const Pack* left, const Pack* right) const {
    const Pencil::Primitive* q = primitive_ + i;
    const Pack kept = unflattened(q[-2].value[4], q[-1].value[4], q[1].value[4], q[2].value[4],
                                  q[-1].value[1] - q[1].value[1]);
    constexpr int last = variables - 1;
    return {{left[0], q->value[0], right[0], kept},
            {left[1], q->value[1], right[1], kept},
            {left[2], q->value[2], right[2], kept},
            {left[3], q->value[3], right[3], kept},
            {left[4], q->value[4], right[4], kept},
            {left[last], q->value[last], right[last], kept},
            q->sound_speed,
            exponent(i)};
  }

  INFALL_INLINE void update(int i) const {
    for (int f = 0; f < 5; ++f) {
      output_[i][f] = input_[i][f] - dt_dx_ * (flux_[i + 1][f] - flux_[i][f]);
    }
  }

  /// Whether the update takes nearly all of a cell's mass or heat. True of NaN.
  INFALL_INLINE Mask is_troubled(int i) const {
    constexpr double kept = 0.02;
    const Pencil::Cell& u = output_[i];
    const Mask has_mass = u[0] > kept * input_[i][0];
    if constexpr (ideal) {
      const Pack least_heat = kept / (eos_.gamma - 1) * primitive_[i].value[4];
      return !(has_mass && 2 * u[0] * (u[4] - least_heat) > twice_kinetic_times_density(u));
    }
    return !(has_mass && u[4] > kept * input_[i][4]);
  }

  /// Gives both faces of each troubled cell a first-order flux. One round only: the choice at a
  /// face then rests on the two cells beside it, and both pencils that end there make the same.
  [[gnu::noinline]] void repair(Repairs& repairs) const {
    const auto mean_state = [&](int i) {
      const auto& q = primitive_[i].value;
      return FaceState<Pack>{q[0], q[1], q[2], q[3], q[4], exponent(i), input_[i][4]};
    };
    for (int i = first; i <= end(); ++i) {
      const Mask unsafe = is_troubled(i - 1) || is_troubled(i);
      if (i < end()) repairs.fallbacks += popcount(is_troubled(i));
      const Pencil::Cell safe = flux_hllc<ideal>(mean_state(i - 1), mean_state(i), eos_.gamma);
      for (int f = 0; f < 5; ++f) flux_[i][f] = simd::select(unsafe, safe[f], flux_[i][f]);
    }
    for (int i = first; i < end(); ++i) {
      update(i);
      const Mask troubled = is_troubled(i);
      for (int lane = 0; lane < simd::width; ++lane) {
        if (!troubled[lane]) continue;
        Conserved<double> before, after;
        for (int f = 0; f < 5; ++f) {
          before[f] = input_[i][f][lane];
          after[f] = output_[i][f][lane];
        }
        apply_floors(before, after, ideal, repairs);
        for (int f = 0; f < 5; ++f) output_[i][f][lane] = after[f];
      }
    }
  }

  const EquationOfState& eos_;
  double dt_dx_;
  int size_;
  const Pencil::Cell* input_;
  Pencil::Cell *flux_, *output_;
  Pencil::Primitive* primitive_;
  const double* const* upcoming_;
  int upcoming_stride_;
};

void Pencil::set_length(int length) {
  length_ = length;
  const std::size_t size = length + 2 * ghosts;
  upcoming_.assign(size, nullptr);
  if (size <= input_.size()) return;
  input_.resize(size);
  flux_.resize(size);
  output_.resize(size);
  primitive_.resize(size);
}

void Pencil::advance(const EquationOfState& eos, double dt_dx, Repairs& repairs) {
  with_gas_kind(eos.kind, [&](auto kind) { PencilUpdate<kind>(*this, eos, dt_dx).run(repairs); });
}

}  // namespace infall::solver
