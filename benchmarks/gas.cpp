#include "benchmarks/scene.hpp"
#include "solver/hydro/pencil.hpp"

namespace infall::benchmarks {
namespace {

using namespace solver;

/// One sweep of a pencil that stays in cache: the arithmetic of PPM and HLLC alone.
void pencil(benchmark::State& state, const EquationOfState& eos) {
  constexpr int length = 128;
  Pencil line;
  line.set_length(length);
  for (int i = -Pencil::ghosts; i < length + Pencil::ghosts; ++i) {
    const double wave = 1 + 0.1 * std::sin(0.2 * i);
    const auto cell = eos.conserved({wave, {wave - 1, 0.1, 0.2}, wave});
    std::copy(cell.begin(), cell.end(), line.input(i).begin());
  }
  Repairs repairs;
  for ([[maybe_unused]] auto _ : state) line.advance(eos, 0.4, repairs);
  count_cells(state, 1.0 * state.iterations() * length * simd::width);
}
BENCHMARK_CAPTURE(pencil, isothermal, EquationOfState{});
BENCHMARK_CAPTURE(pencil, polytropic, EquationOfState::polytropic({0.5}, {1.4}));
BENCHMARK_CAPTURE(pencil, ideal, EquationOfState{EquationOfState::Kind::ideal, 5.0 / 3, {}});

/// Whole steps of an adiabatic sound wave along the diagonal of 128³ periodic cells.
void gas_alone(benchmark::State& state) {
  Setup setup;
  setup.gas = [](const Vec3& x, double) {
    const double wave = 1e-6 * std::sin(2 * constants::pi * (x.x + x.y + x.z));
    return GasState{1 + wave, wave / std::sqrt(3.0) * Vec3{1, 1, 1}, 0.6 + wave};
  };
  const auto simulation =
      started(128, static_cast<int>(state.range(0)),
              {"gas.equation_of_state=ideal", "gravity.self_gravity=false", "sinks.creation=false",
               "mesh.boundary_x=periodic", "mesh.boundary_y=periodic", "mesh.boundary_z=periodic"},
              setup);
  simulation->step_towards(1e30);
  for ([[maybe_unused]] auto _ : state) simulation->step_towards(1e30);
  count_cells(state, 1.0 * state.iterations() * simulation->state().mesh.cell_count());
}
BENCHMARK(gas_alone)->Arg(16)->Arg(8)->Iterations(10)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace infall::benchmarks
