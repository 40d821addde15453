#include "problems/shared/turbulence.hpp"

#include <gtest/gtest.h>

namespace infall::problems {
namespace {

/// The mean velocities in 4³ cubes that fill the box.
std::vector<Vec3> large_scales(int seed, int field_cells) {
  const Turbulence field({.seed = seed, .field_cells = field_cells}, {0.4, 1, 1});
  const double side = 0.25;
  std::vector<Vec3> means;
  for (int k = 0; k < 4; ++k) {
    for (int j = 0; j < 4; ++j) {
      for (int i = 0; i < 4; ++i)
        means.push_back(field.mean(side * Vec3{i - 1.5, j - 1.5, k - 1.5}, side));
    }
  }
  return means;
}

double correlation(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  double ab = 0, aa = 0, bb = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    ab += dot(a[i], b[i]);
    aa += dot(a[i], a[i]);
    bb += dot(b[i], b[i]);
  }
  return ab / std::sqrt(aa * bb);
}

TEST(Turbulence, ASeedGivesTheSameLargeScalesAtAnyResolution) {
  for (const int seed : {0, 1, 12345})
    EXPECT_GT(correlation(large_scales(seed, 32), large_scales(seed, 48)), 0.999) << seed;
}

TEST(Turbulence, AnotherSeedGivesAnotherField) {
  EXPECT_LT(std::abs(correlation(large_scales(1, 32), large_scales(2, 32))), 0.7);
}

}  // namespace
}  // namespace infall::problems
