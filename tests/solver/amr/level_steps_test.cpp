// Whole steps in which each level goes at its own pace.
#include "solver/parallel/ranks.hpp"
#include "tests/solver/amr/started.hpp"

namespace infall::solver::test {
namespace {

const Keys apart{"step.per_level=true", "refinement.jeans_cells=0", "sinks.creation=false"};
const Keys gas_alone = apart + Keys{"gravity.self_gravity=false", "walls=periodic"};

/// With the finest level around a point that lies on no block's face.
std::unique_ptr<Simulation> refined(const Keys& keys, const GasField& gas,
                                    const MagneticField& magnetic = {}) {
  Setup setup = setup_with(magnetic);
  setup.gas = [gas](const Vec3& centre, double) { return gas(centre); };
  setup.always_refined = [](const Box& box) { return box.distance_to({0.01, 0.02, -0.01}) == 0; };
  auto simulation = std::make_unique<Simulation>(config_of(keys, setup), setup);
  simulation->start();
  return simulation;
}

void run_until(Simulation& simulation, double time) {
  while (simulation.state().time < time) simulation.step_towards(time);
}

std::int64_t counted(const Simulation& simulation, const std::string& what) {
  const auto& counters = simulation.state().counters;
  return counters.contains(what) ? counters.at(what) : 0;
}

TEST(LevelSteps, LeaveAUniformFlowAsItIs) {
  const Vec3 velocity{1, -2, 0.5}, field{0.3, 0.2, -0.6};
  const auto simulation = refined(gas_alone + Keys{"mesh.base_cells=16", "mesh.levels=2"},
                                  uniform({1, velocity, 1}), [=](const Vec3&) { return field; });
  simulation->step_towards(never);
  EXPECT_GT(counted(*simulation, "substeps"), 1);
  EXPECT_LT(largest(cells_of(*simulation),
                    [&](const Cell& cell) {
                      return std::abs(cell.gas.density - 1) + norm(cell.gas.velocity - velocity) +
                             norm(cell.magnetic - field);
                    }),
            round_off);
}

// The sweeps along the other axes take from a coarse cell what the fine level has also drawn.
TEST(LevelSteps, CarryASharpDenseBlobAcrossCornersWithoutFloors) {
  const Vec3 velocity{30, 29, -28};
  for (const char* kind : {"gas.equation_of_state=isothermal", "gas.equation_of_state=ideal"}) {
    const auto simulation =
        refined(gas_alone + Keys{"mesh.base_cells=24", "mesh.levels=1", kind}, [&](const Vec3& x) {
          return GasState{norm(x - Vec3{-0.25, -0.25, 0.25}) < 0.15 ? 1e4 : 1, velocity, 1};
        });
    const Totals before = totals_of(cells_of(*simulation));
    run_until(*simulation, 0.015);
    const std::vector<Cell> cells = cells_of(*simulation);
    const Totals after = totals_of(cells);
    report("mixed cells", static_cast<double>(counted(*simulation, "flux_fallbacks")));
    report("substeps to a step", 1.0 * counted(*simulation, "substeps") / simulation->state().step);
    EXPECT_GT(counted(*simulation, "substeps"), simulation->state().step);
    EXPECT_EQ(counted(*simulation, "floors"), 0) << kind;
    EXPECT_NEAR(after.mass / before.mass, 1, round_off);
    EXPECT_NEAR(after.thermal / before.thermal, 1, round_off);
    EXPECT_TRUE(is_near(after.momentum, before.momentum, round_off * norm(before.momentum)));
    EXPECT_LT(largest(cells, [&](const Cell& cell) { return norm(cell.gas.velocity - velocity); }),
              1e-6)
        << kind;
  }
}

TEST(LevelSteps, LetNoNoiseGrow) {
  for (const double speed : {0, 5}) {
    const Vec3 flow = speed * Vec3{1, 1, 1};
    const auto simulation =
        refined(gas_alone + Keys{"mesh.base_cells=16", "mesh.levels=1"}, [&](const Vec3& x) {
          return GasState{1, flow + 1e-6 * vector_noise(x, 1), 1};
        });
    const auto energy_after = [&](int steps) {
      for (int step = 0; step < steps; ++step) simulation->step_towards(never);
      double energy = 0;
      for (const Cell& cell : cells_of(*simulation))
        energy += cell.volume() * (dot(cell.gas.velocity - flow, cell.gas.velocity - flow) +
                                   std::pow(cell.gas.density - 1, 2));
      return energy;
    };
    const double early = energy_after(20), late = energy_after(speed == 0 ? 200 : 40);
    report("late energy of the noise / early", late / early);
    EXPECT_LT(late, early) << speed;
  }
}

TEST(LevelSteps, DoNotLetABlastOverrunAQuietCoarseLevel) {
  const auto blast = [](const char* key) {
    const auto simulation = refined(
        gas_alone + Keys{"mesh.base_cells=24", "mesh.levels=1", "gas.equation_of_state=ideal", key},
        [](const Vec3& x) {
          return GasState{1, {}, norm(x) < 0.08 ? 1 : 1e-6};
        });
    run_until(*simulation, 3);
    EXPECT_EQ(counted(*simulation, "floors"), 0);
    double outward = 0;
    for (const Cell& cell : cells_of(*simulation))
      outward += cell.mass() * dot(cell.gas.velocity, cell.centre) / norm(cell.centre);
    return outward;
  };
  const double ratio = blast("step.per_level=true") / blast("step.per_level=false");
  report("outward momentum over that with one step", ratio);
  EXPECT_NEAR(ratio, 1, 0.04);
}

GasState two_lumps(const Vec3& x) {
  const auto lump = [&](const Vec3& centre, double width) {
    return std::exp(-dot(x - centre, x - centre) / (width * width));
  };
  const double density =
      unit_mass * (1e-3 + 10 * lump({0.01, 0.02, -0.01}, 0.05) + lump({0.2, -0.1, 0.1}, 0.1));
  return {density, 0.2 * cross({0, 0, 1}, x), 0.02 * density};
}

// A solve of the fine levels alone has only the coarse ones' trend for its boundary.
TEST(LevelSteps, GiveTheFineLevelsTheGravityOfAWholeSolve) {
  for (const char* walls : {"walls=outflow", "walls=periodic"}) {
    for (const char* blocks : {"mesh.block_cells=8", "mesh.block_cells=16"}) {
      Grid grid({walls, blocks,
                 blocks == std::string("mesh.block_cells=8") ? "mesh.base_cells=32"
                                                             : "mesh.base_cells=64",
                 "mesh.levels=2", "gravity.tolerance=1e-8"});
      grid.refine({0.01, 0.02, -0.01});
      grid.fill(two_lumps);
      SelfGravity gravity(grid.config.domain, grid.config.gravity);
      const int whole_cycles = gravity.solve(grid.mesh, 0);
      const std::vector<Cell> expected = grid.cells();
      const int coarsest = grid.config.domain.base_depth + 1;
      grid.mesh.for_each_block({coarsest}, [](Block& block, int) {
        std::fill_n(block[field::potential], block.cell_count(), 0.0);
      });
      const int cycles = gravity.solve(grid.mesh, coarsest, [](int) { return 0.0; });
      EXPECT_LE(cycles, whole_cycles + 3) << walls << blocks;
      const std::vector<Cell> found = grid.cells();
      double error = 0, depth = 0;
      for (std::size_t i = 0; i < found.size(); ++i) {
        ASSERT_TRUE(found[i].depth >= coarsest ||
                    found[i].acceleration == expected[i].acceleration);
        error = std::max(error, std::abs(found[i].potential - expected[i].potential));
        depth = std::max(depth, std::abs(expected[i].potential));
      }
      EXPECT_LT(error, 1e-7 * depth) << walls << blocks;
    }
  }
}

TEST(LevelSteps, KeepMassAndMomentumThroughRegridsAndNewSinks) {
  const auto simulation =
      started({"step.per_level=true", "mesh.base_cells=32", "mesh.levels=3", "walls=periodic",
               "refinement.jeans_cells=4", "gravity.boundary=isolated"},
              [](const Vec3& x) {
                GasState gas = two_lumps(x);
                gas.pressure *= 0.2;
                return gas;
              });
  const State& state = simulation->state();
  const Totals before = totals_of(cells_of(*simulation));
  while (state.step < 40 && (state.sinks.empty() || state.sinks[0].accreted == 0))
    simulation->step_towards(never);
  ASSERT_FALSE(state.sinks.empty());
  EXPECT_GT(counted(*simulation, "regrids"), 0);
  EXPECT_GT(counted(*simulation, "substeps"), 2 * state.step);
  const Totals after = totals_of(cells_of(*simulation), state.sinks);
  EXPECT_NEAR(after.mass / before.mass, 1, round_off);
  EXPECT_TRUE(is_near(after.momentum, before.momentum, round_off * before.mass));
}

TEST(LevelSteps, MoveASinkThroughGasAsOneStepDoes) {
  const auto moved = [](const char* key) {
    const auto simulation =
        started(apart + Keys{key, "mesh.base_cells=24", "mesh.levels=2", "sinks.accretion=false",
                             "gravity.self_gravity=false"},
                [](const Vec3& x) {
                  return GasState{two_lumps(x).density, {}, 0.02 * two_lumps(x).density};
                },
                {sink_at({-0.15, 0.1, 0.02}, 1e-4 * unit_mass, {0.5, 0, 0})});
    const State& state = simulation->state();
    const double radius = simulation->config().sinks.accretion_radius;
    while (state.time < 0.15) {
      simulation->step_towards(0.15);
      EXPECT_TRUE(is_finest_around(state.mesh.tree(), state.sinks[0].position, radius));
    }
    return state.sinks[0].velocity - Vec3{0.5, 0, 0};
  };
  const Vec3 expected = moved("step.per_level=false"), found = moved("step.per_level=true");
  report("error of the sink's gain in velocity", norm(found - expected) / norm(expected));
  EXPECT_TRUE(is_near(found, expected, 0.01 * norm(expected)));
}

TEST(LevelSteps, ShareEveryLevelEvenlyAndLeaveTheCoarseOnesWhereTheyAre) {
  const auto simulation =
      refined(gas_alone + Keys{"mesh.base_cells=32", "mesh.levels=3"}, uniform({1, {}, 1}));
  Mesh& mesh = simulation->state().mesh;
  const int base = mesh.domain().base_depth;
  for (int depth = base; depth <= base + 3; ++depth) {
    EXPECT_NEAR(static_cast<double>(mesh.positions({depth, depth}).size()),
                1.0 * mesh.tree().leaves_at(depth) / parallel::rank_count(), 8)
        << depth;
  }
  const auto coarse_keys = [&] {
    std::vector<BlockKey> keys;
    for (const int b : mesh.positions({0, base + 1})) keys.push_back(mesh.blocks()[b].key);
    return keys;
  };
  const std::vector<BlockKey> before = coarse_keys();
  std::vector<int> depths = present_depths(mesh.tree());
  for (int& depth : depths) depth = std::min(depth, base + 2);
  ASSERT_TRUE(mesh.regrid(depths));
  EXPECT_TRUE(coarse_keys() == before);
}

}  // namespace
}  // namespace infall::solver::test
