#include "solver/parallel/power.hpp"
#include "tests/solver/support.hpp"

namespace infall::solver::test {
namespace {

TEST(Power, AgreesWithTheStandardLibrary) {
  for (unsigned i = 0; i < 2000; ++i) {
    const double base = std::pow(1e30, std::pow(noise({}, i), 3));
    const double exponent = 3 * noise({1, 0, 0}, i) - 1, expected = std::pow(base, exponent);
    EXPECT_NEAR(simd::power(base, exponent)[0] / expected, 1,
                5e-16 * (1 + std::abs(std::log(expected))));
  }
}

// Or a cell's pressure would depend on which cells share its pack.
TEST(Power, OfOneIsExactlyOne) { EXPECT_EQ(simd::power(1, 0)[0], 1); }

TEST(InverseSqrt, HasTheStatedAccuracy) {
  for (unsigned i = 0; i < 2000; ++i) {
    const double x = std::pow(1e100, 2 * noise({}, i) - 1);
    EXPECT_NEAR(simd::inverse_sqrt(simd::Pack(x))[0] * std::sqrt(x), 1, 5e-16);
    EXPECT_NEAR(simd::inverse_sqrt<1>(simd::Pack(x))[0] * std::sqrt(x), 1, 1e-8);
    EXPECT_NEAR(simd::inverse_sqrt<0>(simd::Pack(x))[0] * std::sqrt(x), 1, 6.2e-5);
  }
}

}  // namespace
}  // namespace infall::solver::test
