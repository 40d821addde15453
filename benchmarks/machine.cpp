// The limits of one core, against which the kernels are held.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "solver/parallel/memory.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::benchmarks {
namespace {

using simd::Pack;

void memory_triad(benchmark::State& state) {
  constexpr std::size_t count = 1 << 24;
  parallel::Buffer buffer;
  buffer.make_room(3 * count);
  double *a = buffer.data(), *b = a + count, *c = b + count;
  std::fill_n(a, 3 * count, 1.0);
  for ([[maybe_unused]] auto _ : state) {
    for (std::size_t i = 0; i < count; i += simd::width)
      simd::store(a + i, simd::load(b + i) + 3 * simd::load(c + i));
    benchmark::ClobberMemory();
  }
  state.SetBytesProcessed(state.iterations() * std::int64_t{3 * count * sizeof(double)});
}
BENCHMARK(memory_triad)->Unit(benchmark::kMillisecond);

/// Repeats an operation on enough independent packs to hide its latency.
template <class Operation>
void arithmetic(benchmark::State& state, Operation operation) {
  constexpr int chains = 12, repeats = 1000;
  double seed = 1.0000001;
  benchmark::DoNotOptimize(seed);
  for ([[maybe_unused]] auto _ : state) {
    Pack x[chains];
    for (int c = 0; c < chains; ++c) x[c] = seed + c;
    for (int r = 0; r < repeats; ++r) {
#pragma GCC unroll 12
      for (Pack& value : x) value = operation(value, Pack(seed));
    }
    Pack sum = 0;
    for (const Pack& value : x) sum += value;
    benchmark::DoNotOptimize(reduce(sum));
  }
  state.SetItemsProcessed(state.iterations() * chains * repeats * simd::width);
}
BENCHMARK_CAPTURE(arithmetic, add, [](Pack x, Pack y) { return x + y; });
BENCHMARK_CAPTURE(arithmetic, multiply_add, [](Pack x, Pack y) { return x * y + y; });
BENCHMARK_CAPTURE(arithmetic, divide, [](Pack x, Pack y) { return y / x; });
BENCHMARK_CAPTURE(arithmetic, square_root, [](Pack x, Pack) { return sqrt(x); });

}  // namespace
}  // namespace infall::benchmarks
