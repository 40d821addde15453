#include "solver/amr/gas/pencil.hpp"

#include "solver/amr/gas/pencil_view.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

// Assignments, pack by pack. For some processors GCC would make a whole one a call to memcpy.
INFALL_INLINE void put(const FaceState<Pack>& from, FaceState<Pack>& to) {
  to.density = from.density;
  to.normal = from.normal;
  to.along_1 = from.along_1;
  to.along_2 = from.along_2;
  to.pressure = from.pressure;
  to.exponent = from.exponent;
  to.carried = from.carried;
}
INFALL_INLINE void put(const Conserved<Pack>& from, Conserved<Pack>& to) {
#pragma GCC unroll 5
  for (int f = 0; f < 5; ++f) to[f] = from[f];
}

template <GasKind Kind>
class PencilUpdate : PencilView<5> {
 public:
  PencilUpdate(Pencil& pencil, const EquationOfState& eos, double dt_dx)
      : PencilView(pencil, eos, dt_dx) {}

  void run(Repairs& repairs) const {
    find_primitives<Kind>();
    find_fluxes();
    update_safely<ideal>(
        [&](int i) { update(i); },
        [&](int i) { return flux_hllc<ideal>(mean_state(i - 1), mean_state(i), eos_.gamma); },
        repairs);
  }

 private:
  static constexpr bool ideal = Kind == GasKind::ideal;
  static constexpr bool polytropic = Kind == GasKind::polytropic;
  static constexpr int variables = polytropic ? 6 : 5;

  [[gnu::flatten]] void find_fluxes() const {
    FaceState<Pack> from_left[stretch + 1], from_right[stretch];
    for_each_stretch<variables>([&](int start, int count, const auto& face) {
      for (int s = 0; s < count; ++s) {
        prefetch(start + s, 0, 3);
        const CellProfiles<Pack> cell = profiles(start + s, face[s], face[s + 1]);
        put(trace<-1, polytropic>(cell, dt_dx_), from_right[s]);
        put(trace<1, polytropic>(cell, dt_dx_), from_left[s + 1]);
      }
      for (int s = start == 2 ? 1 : 0; s < count; ++s) {
        prefetch(start + s, 3, 5);
        put(flux_hllc<ideal>(known(from_left[s]), known(from_right[s]), eos_.gamma),
            flux_[start + s]);
      }
      put(from_left[count], from_left[primitive::density]);
    });
  }

  /// Tells the compiler again what it lost track of when the state went through memory.
  INFALL_INLINE FaceState<Pack> known(FaceState<Pack> state) const {
    if constexpr (!polytropic) {
      state.exponent = exponent<Kind>(0);
      state.carried = state.pressure;
    }
    return state;
  }

  INFALL_INLINE CellProfiles<Pack> profiles(int i, const Pack* left, const Pack* right) const {
    const Primitive* q = primitive_ + i;
    const Pack kept = unflattened_at(i);
    constexpr int last = variables - 1;
    return {
        {left[primitive::density], q->value[primitive::density], right[primitive::density], kept},
        {left[primitive::velocity], q->value[primitive::velocity], right[primitive::velocity],
         kept},
        {left[primitive::velocity + 1], q->value[primitive::velocity + 1],
         right[primitive::velocity + 1], kept},
        {left[primitive::velocity + 2], q->value[primitive::velocity + 2],
         right[primitive::velocity + 2], kept},
        {left[primitive::pressure], q->value[primitive::pressure], right[primitive::pressure],
         kept},
        {left[last], q->value[last], right[last], kept},
        q->sound_speed,
        exponent<Kind>(i)};
  }

  FaceState<Pack> mean_state(int i) const {
    const auto& q = primitive_[i].value;
    return {q[0], q[1], q[2], q[3], q[4], exponent<Kind>(i), input_[i][4]};
  }

  INFALL_INLINE void update(int i) const {
    for (int f = 0; f < 5; ++f) {
      output_[i][f] = input_[i][f] - dt_dx_ * (flux_[i + 1][f] - flux_[i][f]);
    }
  }
};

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

void Pencil::advance(const EquationOfState& eos, double dt_dx, Repairs& repairs) {
  with_gas_kind(eos.kind, [&](auto kind) { PencilUpdate<kind>(*this, eos, dt_dx).run(repairs); });
}

Pencil::Values Pencil::corrected(const Values& before, const Values& change,
                                 const EquationOfState&) {
  Values after;
  for (int f = 0; f < 5; ++f) after[f] = before[f] + change[f];
  return after;
}

}  // namespace infall::solver
