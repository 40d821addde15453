// Every test runs on any number of ranks. Tests judge values that all ranks share, so that all take
// the same path through a test and none is left waiting.
#include <gtest/gtest.h>

#include <cstdlib>

#include "solver/parallel/ranks.hpp"

int main(int argc, char** argv) {
  setenv("RC_PARAMS", "seed=1", /*overwrite=*/0);
  const infall::parallel::Environment environment;
  testing::InitGoogleTest(&argc, argv);
  if (!infall::parallel::is_first_rank()) {
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
  }
  return RUN_ALL_TESTS();
}
