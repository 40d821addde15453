#include <algorithm>

#include "benchmarks/scene.hpp"

namespace infall::benchmarks {
namespace {

using namespace solver;

/// One isolated solve on 128³ cells from a potential of zero, with the values on the walls and the
/// accelerations. The source is a uniform sphere, whose potential gives the errors.
void cold_poisson(benchmark::State& state) {
  constexpr double radius = 0.25, mass = 4 * constants::pi / 3 * radius * radius * radius;
  const auto exact = [](double r) {
    return r < radius ? -mass * (1.5 - 0.5 * r * r / (radius * radius)) / radius : -mass / r;
  };
  Setup setup;
  setup.gas = [](const Vec3& centre, double size) {
    const auto state_at = [](const Vec3& x) {
      return GasState{unit_density * (norm(x) < radius ? 1 : 1e-10), {}, 1};
    };
    return cell_mean(state_at, centre, size, std::abs(norm(centre) - radius) < size ? 10 : 1);
  };
  const auto simulation =
      started(128, static_cast<int>(state.range(0)), {"sinks.creation=false"}, setup);
  const Mesh& mesh = simulation->state().mesh;
  SelfGravity gravity(mesh.domain(), simulation->config().gravity);
  gravity.solve(mesh, 0);
  for ([[maybe_unused]] auto _ : state) {
    for (const Block& block : mesh.blocks())
      std::fill_n(block[field::potential], block.cell_count(), 0.0);
    state.counters["cycles"] = gravity.solve(mesh, 0);
  }
  count_cells(state, 1.0 * state.iterations() * mesh.cell_count());

  double sum = 0, largest = 0, force_sum = 0, force_largest = 0;
  for (const Block& block : mesh.blocks()) {
    for (int i = 0; i < block.cell_count(); ++i) {
      const Vec3 x = mesh.domain().cell_centre(block.key, block.cell(i));
      const double r = norm(x);
      const Vec3 force = -mass / std::pow(std::max(r, radius), 3) * x;
      const double force_error = norm(block.vector(field::acceleration, i) - force) / norm(force);
      force_sum += force_error;
      force_largest = std::max(force_largest, force_error);
      const double error = std::abs(block[field::potential][i] / exact(r) - 1);
      sum += error;
      largest = std::max(largest, error);
    }
  }
  state.counters["mean_error"] = sum / mesh.cell_count();
  state.counters["largest_error"] = largest;
  state.counters["mean_force_error"] = force_sum / mesh.cell_count();
  state.counters["largest_force_error"] = force_largest;
}
BENCHMARK(cold_poisson)->Arg(16)->Arg(8)->Iterations(10)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace infall::benchmarks
