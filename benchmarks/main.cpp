#include <benchmark/benchmark.h>

#include "solver/parallel/ranks.hpp"

int main(int argc, char** argv) {
  const infall::parallel::Environment environment;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
}
