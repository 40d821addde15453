#include "solver/amr/gas/gas_solver.hpp"

#include <algorithm>
#include <optional>

#include "tests/solver/support.hpp"

namespace infall::solver::test {
namespace {

using constants::pi;

/// Takes steps at a given Courant number and adds up their tallies.
GasTally advance(Grid& grid, int steps, double courant = 0.8, const GasState& ambient = {}) {
  GasSolver solver(grid.config.eos, ambient);
  GasTally sum;
  for (int step = 0; step < steps; ++step) {
    const double rate = largest(grid.cells(), [&](const Cell& cell) {
      const Vec3& v = cell.gas.velocity;
      const double speed = std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
      return (speed + std::sqrt(grid.config.eos.sound_speed_squared(cell.gas))) / cell.size;
    });
    const GasTally tally = solver.advance(grid.mesh, {courant / rate, step % 2 == 1});
    sum.mass_out += tally.mass_out;
    sum.outflow += tally.outflow;
    sum.floor_mass += tally.floor_mass;
    sum.fallbacks += tally.fallbacks;
    sum.floors += tally.floors;
  }
  return sum;
}

/// Transonic, and different in every cell.
GasState stirred_gas(const Vec3& x) {
  return {1 + noise(x, 1), Vec3{0.5, -0.3, 0.2} + vector_noise(x, 2), 1 + noise(x, 3)};
}

GasState violent_gas(const Vec3& x) {
  const double density = std::pow(1e6, -noise(x, 1));
  return {density, 30 * vector_noise(x, 2), density};
}

void expect_positive(const std::vector<Cell>& cells) {
  EXPECT_LT(largest(cells, [](const Cell& cell) { return -cell.gas.density; }), 0);
  EXPECT_LT(largest(cells, [](const Cell& cell) { return -cell.gas.pressure; }), 0);
}

struct Kind {
  std::string name;
  Keys keys;
};

/// Three levels, whose boundaries meet the walls and each other along every axis.
class GasOnLevels : public testing::TestWithParam<Kind> {
 protected:
  Grid& make(const std::string& walls, const GasField& gas) {
    grid_.emplace(Keys{"mesh.base_cells=16", "mesh.levels=2", "walls=" + walls} + GetParam().keys);
    grid_->refine({-0.49, -0.49, 0.49});
    grid_->fill(gas);
    before = totals_of(grid_->cells());
    return *grid_;
  }

  Totals before;

 private:
  std::optional<Grid> grid_;
};

TEST_P(GasOnLevels, APeriodicBoxConservesEverything) {
  Grid& grid = make("periodic", stirred_gas);
  const GasTally tally = advance(grid, 2);
  const Totals after = totals_of(grid.cells());
  EXPECT_EQ(tally.mass_out, 0);
  EXPECT_EQ(tally.floors, 0);
  EXPECT_NEAR(after.mass / before.mass, 1, round_off);
  EXPECT_NEAR(after.thermal / before.thermal, 1, round_off);
  EXPECT_TRUE(is_near(after.momentum, before.momentum, round_off * before.mass));
  EXPECT_FALSE(is_near(after.moment, before.moment, 1e-5)) << "Nothing has moved.";
}

TEST_P(GasOnLevels, ReflectingWallsPushBackAndLetNothingThrough) {
  Grid& grid = make("reflecting", stirred_gas);
  const GasTally tally = advance(grid, 2);
  EXPECT_EQ(tally.mass_out, 0);
  const Totals after = totals_of(grid.cells());
  EXPECT_TRUE(
      is_near(after.momentum + tally.outflow.momentum, before.momentum, round_off * before.mass));
  EXPECT_NEAR(after.mass / before.mass, 1, round_off);
  EXPECT_NEAR(after.thermal / before.thermal, 1, round_off);
  EXPECT_LT(norm(after.momentum), 0.99 * norm(before.momentum));
}

TEST_P(GasOnLevels, WhatLeavesThroughOutflowWallsIsCounted) {
  Grid& grid = make("outflow", [](const Vec3& x) {
    GasState gas = stirred_gas(x);
    gas.velocity += x;
    return gas;
  });
  const double mass_out = advance(grid, 2).mass_out;
  EXPECT_GT(mass_out, 0.01 * before.mass);
  EXPECT_NEAR((totals_of(grid.cells()).mass + mass_out) / before.mass, 1, round_off);
}

TEST_P(GasOnLevels, TheOutflowThatLeaveAreCounted) {
  Grid& grid = make("outflow", [](const Vec3& x) {
    return GasState{1 + 0.3 * x.y, Vec3{0.2, 0.1, -0.3} + x + cross({1, -2, 3}, x), 1};
  });
  const Outflow out = advance(grid, 2).outflow;
  const Totals after = totals_of(grid.cells());
  EXPECT_GT(norm(out.angular_momentum), 0.01 * norm(before.angular_momentum));
  EXPECT_TRUE(is_near(after.momentum + out.momentum, before.momentum, round_off * before.mass));
  // Inside the box the mesh keeps angular momentum only to its truncation error.
  EXPECT_TRUE(is_near(after.angular_momentum + out.angular_momentum, before.angular_momentum,
                      0.01 * norm(out.angular_momentum)));
}

TEST_P(GasOnLevels, WhatTheSurroundingsPushInIsCounted) {
  Grid& grid = make("ambient", uniform({1, {}, 1}));
  const double mass_out = advance(grid, 2, 0.8, {1, {}, 2}).mass_out;
  EXPECT_LT(mass_out, -0.01 * before.mass);
  EXPECT_NEAR((totals_of(grid.cells()).mass + mass_out) / before.mass, 1, round_off);
}

TEST_P(GasOnLevels, AUniformWindBlowsThroughUnchanged) {
  const Vec3 wind{3, -0.4, 0.2};
  Grid& grid = make("outflow", uniform({2, wind, 1}));
  EXPECT_NEAR(advance(grid, 2).mass_out, 0, round_off);
  EXPECT_LT(largest(grid.cells(),
                    [&](const Cell& cell) {
                      return std::abs(cell.gas.density - 2) + norm(cell.gas.velocity - wind);
                    }),
            round_off);
}

TEST_P(GasOnLevels, AColdCloudStaysAtRestInHotSurroundings) {
  const auto density = [](const Vec3& x) {
    return norm(x - Vec3{-0.2, -0.2, 0.2}) < 0.3 ? 1 : 0.01;
  };
  Grid& grid = make("outflow", [&](const Vec3& x) { return GasState{density(x), {}, 0.01}; });
  advance(grid, 2);
  EXPECT_LT(largest(grid.cells(),
                    [&](const Cell& cell) {
                      return std::abs(cell.gas.density / density(cell.centre) - 1) +
                             norm(cell.gas.velocity);
                    }),
            round_off);
}

TEST_P(GasOnLevels, NearVacuumFallsBackToSaferFluxesThatStillConserve) {
  Grid& grid = make("periodic", violent_gas);
  const GasTally tally = advance(grid, 3);
  const std::vector<Cell> cells = grid.cells();
  expect_positive(cells);
  EXPECT_GT(tally.fallbacks, 0);
  EXPECT_NEAR((totals_of(cells).mass - tally.floor_mass) / before.mass, 1, round_off);
}

TEST_P(GasOnLevels, StreamsThatPartAtMach30NeedNoFloor) {
  Grid& grid = make("outflow", [](const Vec3& x) {
    return GasState{1, {x.x < -0.25 ? -30.0 : 30.0, 0, 0}, 1};
  });
  // Until the gap is a thousand times thinner. An ideal gas heats there, and takes the longest.
  const auto volume = [](const Cell& cell) { return 1 / cell.gas.density; };
  for (int steps = 0; largest(grid.cells(), volume) < 1000; steps += 8) {
    ASSERT_LT(steps, 100);
    ASSERT_EQ(advance(grid, 8).floor_mass, 0);
  }
  expect_positive(grid.cells());
}

TEST_P(GasOnLevels, FloorsRescueAStepThatIsTooLongAndReportTheirMass) {
  Grid& grid = make("periodic", violent_gas);
  const GasTally tally = advance(grid, 1, 3);
  const std::vector<Cell> cells = grid.cells();
  expect_positive(cells);
  EXPECT_GT(tally.floors, 0);
  EXPECT_GT(tally.floor_mass, 1e-6 * before.mass);
  EXPECT_NEAR((totals_of(cells).mass - tally.floor_mass) / before.mass, 1, round_off);
}

INSTANTIATE_TEST_SUITE_P(
    , GasOnLevels,
    testing::Values(
        Kind{"Isothermal", {}}, Kind{"Ideal", {"gas.equation_of_state=ideal"}},
        Kind{"Polytropic",
             {"gas.equation_of_state=polytropic", "gas.polytropic_densities=[1.2,1.7]"}},
        Kind{"LargeBlocks", {"mesh.base_cells=32", "mesh.block_cells=16", "mesh.levels=1"}}),
    by_name);

TEST(GasSolver, TheBitsDoNotDependOnWhereBlocksAndRanksEnd) {
  const auto result = [](const std::string& block_cells) {
    Grid grid({"mesh.base_cells=32", "walls=periodic", "mesh.block_cells=" + block_cells});
    grid.fill(violent_gas);
    advance(grid, 2);
    std::vector<std::array<double, 5>> rows;
    for (const Cell& c : grid.cells()) {
      rows.push_back({c.centre.x, c.centre.y, c.centre.z, c.gas.density, c.gas.velocity.x});
    }
    std::sort(rows.begin(), rows.end());
    return rows;
  };
  EXPECT_TRUE(result("8") == result("16"));
}

TEST(GasSolver, AReflectingWallActsAsAMirror) {
  const auto symmetric = [](const Vec3& x) {
    return GasState{2 + std::cos(2 * pi * x.x), {std::sin(2 * pi * x.x), 0.3, 0}, 1};
  };
  const auto result = [&](const std::string& walls) {
    Grid grid({"mesh.box_size=[1,0.25,0.25]", "walls=periodic", "mesh.boundary_x=" + walls});
    grid.fill(symmetric);
    advance(grid, 10);
    return grid.cells();
  };
  const std::vector<Cell> walled = result("reflecting"), endless = result("periodic");
  for (std::size_t i = 0; i < walled.size(); ++i) {
    ASSERT_NEAR(walled[i].gas.density, endless[i].gas.density, 10 * round_off);
    ASSERT_TRUE(is_near(walled[i].gas.velocity, endless[i].gas.velocity, 10 * round_off));
  }
}

}  // namespace
}  // namespace infall::solver::test
