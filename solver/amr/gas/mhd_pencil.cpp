#include "solver/amr/gas/mhd_pencil.hpp"

#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/gas/hlld.hpp"
#include "solver/amr/gas/pencil_view.hpp"

namespace infall::solver {
namespace {

using simd::Pack;
using State = MagneticState<Pack>;
using Midstep = MagneticPencil::Midstep;

/// The cleaning potential decays at this rate, in c / Δx: near the critical damping of the shortest
/// waves that the mesh carries well.
constexpr double damping = 0.4;

/// Adds `change` of flux, times dt/dx, to a cell. The jump in the field through its faces acts on
/// the field through `velocity`, and on the cleaning potential through `speed_squared`.
template <class Cell, class Real>
INFALL_INLINE Cell changed(const Cell& before, const Cell& change,
                           const std::array<Real, 3>& velocity, Real speed_squared, bool ideal) {
  Cell after;
#pragma GCC unroll 5
  for (int f = 0; f < 5; ++f) after[f] = before[f] + change[f];
  std::array<Real, 3> gain;
#pragma GCC unroll 3
  for (int a = 0; a < 3; ++a) {
    const int f = mhd::magnetic + a;
    const Real step = change[f] + velocity[a] * change[mhd::cleaning];
    after[f] = before[f] + step;
    gain[a] = step * (before[f] + 0.5 * step);
  }
  after[mhd::cleaning] = before[mhd::cleaning] + (speed_squared * change[mhd::cleaning] +
                                                  velocity[0] * change[mhd::magnetic]);
  // The flux is of all energy, and the cell stores that of the gas alone.
  if (ideal) after[4] -= gain[0] + (gain[1] + gain[2]);
  return after;
}

template <GasKind Kind>
class MagneticUpdate : PencilView<mhd::count> {
 public:
  MagneticUpdate(MagneticPencil& pencil, const EquationOfState& eos, double dt_dx, bool cleans,
                 std::vector<Midstep>& midstep)
      : PencilView(pencil, eos, dt_dx), cleans_(cleans) {
    if (std::ssize(midstep) < size_) midstep.resize(size_);
    midstep_ = midstep.data();
  }

  void run(bool damps, Repairs& repairs) const {
    find_primitives<Kind>();
    find_fluxes();
    update_safely<ideal>(
        [&](int i) { update(i); },
        [&](int i) { return flux_rusanov<ideal>(mean_state(i - 1), mean_state(i), eos_.gamma); },
        repairs);
    for (int i = first; i < end() && damps; ++i) {
      Pack& potential = output_[i][mhd::cleaning];
      potential =
          cleans_ ? potential / (1 + damping * dt_dx_ * sqrt(midstep_[i].speed_squared)) : 0;
    }
  }

 private:
  static constexpr bool ideal = Kind == GasKind::ideal;
  static constexpr bool polytropic = Kind == GasKind::polytropic;
  static constexpr int variables = mhd::count + (polytropic ? 1 : 0);

  [[gnu::flatten]] void find_fluxes() const {
    State from_left[stretch + 1], from_right[stretch];
    for_each_stretch<variables>([&](int start, int count, const auto& face) {
      for (int s = 0, i = start; s < count; ++s, ++i) {
        prefetch(i, 0, 5);
        const Pack kept = unflattened_at(i), field_kept = field_unflattened_at(i, kept);
        Parabola<Pack> profile[variables];
#pragma GCC unroll 10
        for (int v = 0; v < variables; ++v)
          profile[v] = {face[s][v], primitive_[i].value[v], face[s + 1][v],
                        v >= mhd::magnetic && v < mhd::count ? field_kept : kept};
        trace_faces<polytropic>(profile, exponent<Kind>(i), dt_dx_, cleans_, from_right[s],
                                from_left[s + 1]);
        midstep_[i] = between(from_right[s], from_left[s + 1]);
        if (!cleans_) midstep_[i].speed_squared = 0;
      }
      for (int s = start == 2 ? 1 : 0; s < count; ++s) {
        prefetch(start + s, 5, mhd::count);
        flux_[start + s] = flux_hlld<ideal>(from_left[s], from_right[s], eos_.gamma);
      }
      from_left[0] = from_left[count];
    });
  }

  /// The field is flattened only where its own pressure jumps. A thin sheet that gas falls onto
  /// along the field looks like a shock, and with a flat field in it the gas would slip across.
  INFALL_INLINE Pack field_unflattened_at(int i, Pack kept) const {
    const auto strength_squared = [&](int cell) {
      const Pack* b = &primitive_[cell].value[mhd::magnetic];
      return b[0] * b[0] + (b[1] * b[1] + b[2] * b[2]);
    };
    const Pack left = strength_squared(i - 1), right = strength_squared(i + 1);
    return simd::select(abs(right - left) > 0.33 * simd::lesser(left, right), kept, Pack(1));
  }

  INFALL_INLINE static Midstep between(const State& lower, const State& upper) {
    const auto mean = [&](int v) { return 0.5 * (lower[v] + upper[v]); };
    return {{mean(mhd::velocity), mean(mhd::velocity + 1), mean(mhd::velocity + 2)},
            (lower.stiffness(lower[mhd::magnetic]) + upper.stiffness(upper[mhd::magnetic])) /
                (lower[mhd::density] + upper[mhd::density])};
  }

  State mean_state(int i) const {
    State state{{}, exponent<Kind>(i), input_[i][4]};
    std::copy_n(primitive_[i].value.begin(), mhd::count, state.value.begin());
    return state;
  }

  INFALL_INLINE void update(int i) const {
    Cell change;
#pragma GCC unroll 9
    for (int f = 0; f < mhd::count; ++f) change[f] = dt_dx_ * (flux_[i][f] - flux_[i + 1][f]);
    output_[i] = changed(input_[i], change, midstep_[i].velocity, midstep_[i].speed_squared, ideal);
  }

  bool cleans_;
  Midstep* midstep_;
};

}  // namespace

void MagneticPencil::advance(const EquationOfState& eos, double dt_dx, Repairs& repairs) {
  with_gas_kind(eos.kind, [&](auto kind) {
    MagneticUpdate<kind>(*this, eos, dt_dx, cleans_, midstep_).run(damps_, repairs);
  });
}

MagneticPencil::Values MagneticPencil::corrected(const Values& before, const Values& change,
                                                 const EquationOfState& eos) {
  const Conserved<double> gas_before{before[0], before[1], before[2], before[3], before[4]};
  const GasState gas = state_of(eos, gas_before);
  const Vec3 field{before[mhd::magnetic], before[mhd::magnetic + 1], before[mhd::magnetic + 2]};
  return changed(before, change, std::array{gas.velocity.x, gas.velocity.y, gas.velocity.z},
                 eos.sound_speed_squared(gas) + dot(field, field) / gas.density, eos.is_ideal());
}

}  // namespace infall::solver
