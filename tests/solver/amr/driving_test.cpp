#include "solver/amr/sources/forcing.hpp"
#include "solver/amr/sources/mode_kick.hpp"
#include "tests/solver/support.hpp"

namespace infall::solver::test {
namespace {

using constants::pi;

Driving driving(double solenoidal_weight, double wave_number = 2) {
  return {.speed = 1,
          .correlation_time = 3,
          .solenoidal_weight = solenoidal_weight,
          .wave_number = wave_number};
}

/// The mean over the box of the product of two patterns.
double overlap(const std::vector<VectorMode>& a, const std::vector<VectorMode>& b) {
  double sum = 0;
  for (std::size_t m = 0; m < a.size(); ++m) {
    for (int i = 0; i < 3; ++i) sum += 0.5 * std::real(a[m][i] * std::conj(b[m][i]));
  }
  return sum;
}

TEST(Forcing, HasItsPowerItsMixtureAndItsMemory) {
  for (const auto& [weight, share] :
       {std::pair{1.0, 0.0}, {0.5, 1.0 / 3}, {0.25, 9.0 / 11}, {0.0, 1.0}}) {
    Forcing forcing(driving(weight));
    constexpr int samples = 100;
    double power = 0, compressive = 0, memory = 0;
    std::vector<VectorMode> before = forcing.amplitudes_at(0);
    for (int i = 1; i <= samples; ++i) {
      const std::vector<VectorMode> now = forcing.amplitudes_at(3.0 * i);
      power += overlap(now, now) / samples;
      memory += overlap(now, before) / samples;
      for (std::size_t m = 0; m < now.size(); ++m) {
        const WaveVector& k = forcing.wave_vectors()[m];
        const auto along = 1.0 * k[0] * now[m][0] + 1.0 * k[1] * now[m][1] + 1.0 * k[2] * now[m][2];
        compressive += 0.5 * std::norm(along) / (k[0] * k[0] + k[1] * k[1] + k[2] * k[2]) / samples;
      }
      before = now;
    }
    // Each is a mean of over 3000 independent terms.
    EXPECT_NEAR(power, 1, 0.06) << weight;
    EXPECT_NEAR(compressive / power, share, 1e-12 + 0.1 * share * (1 - share)) << weight;
    EXPECT_NEAR(memory / power, std::exp(-1), 0.04) << weight;
  }
}

TEST(Forcing, DoesNotDependOnTheTimesAskedForBefore) {
  Forcing fresh(driving(0.5)), used(driving(0.5));
  for (const double time : {0.1, 7.0, 20.0}) used.amplitudes_at(time);
  EXPECT_EQ(used.amplitudes_at(9.99), fresh.amplitudes_at(9.99));
}

TEST(ModeKick, IsThePlainSumOfItsModesLessItsMeanOnEveryLevel) {
  for (const auto& [block_cells, wave_number] :
       {std::pair{"mesh.block_cells=8", 2.0}, {"mesh.block_cells=16", 2.5}}) {
    Grid grid({"walls=periodic", "mesh.base_cells=16", "mesh.levels=1", block_cells,
               "gas.equation_of_state=ideal"});
    grid.refine({0.3, 0.3, 0.3});
    grid.fill([](const Vec3& x) { return GasState{0.1 + noise(x, 1), vector_noise(x, 2), 1}; });
    Forcing forcing(driving(0.3, wave_number));
    const std::vector<VectorMode> amplitudes = forcing.amplitudes_at(1);
    const std::vector<Cell> before = grid.cells();
    const KickTotals totals = kick_with_modes(grid.mesh, forcing.wave_vectors(), amplitudes);
    const std::vector<Cell> after = grid.cells();

    const auto rest_of_kick = [&](std::size_t i) {
      Vec3 rest = after[i].gas.velocity - before[i].gas.velocity;
      for (std::size_t m = 0; m < amplitudes.size(); ++m) {
        const WaveVector& k = forcing.wave_vectors()[m];
        const auto phase =
            std::polar(1.0, 2 * pi * dot({1.0 * k[0], 1.0 * k[1], 1.0 * k[2]}, before[i].centre));
        for (int a = 0; a < 3; ++a) rest[a] -= std::real(amplitudes[m][a] * phase);
      }
      return rest;
    };
    double energy = 0, squares = 0;
    for (std::size_t i = 0; i < after.size(); ++i) {
      const Vec3 &v = after[i].gas.velocity, &u = before[i].gas.velocity;
      energy += 0.5 * after[i].mass() * (dot(v, v) - dot(u, u));
      squares += after[i].volume() * dot(v, v);
      if (i % 37 != 0) continue;
      ASSERT_TRUE(is_near(rest_of_kick(i), rest_of_kick(0), 1e-12));
      ASSERT_NEAR(after[i].gas.pressure, 1, 1e-13);
    }
    EXPECT_TRUE(is_near(totals_of(after).momentum, totals_of(before).momentum, round_off));
    EXPECT_NEAR(totals.energy, energy, 1e-12);
    EXPECT_NEAR(totals.rms_speed, std::sqrt(squares), 1e-12);
  }
}

}  // namespace
}  // namespace infall::solver::test
