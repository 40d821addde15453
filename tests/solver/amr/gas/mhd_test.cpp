// Magnetised gas on whole meshes.
#include "solver/parallel/exact_sum.hpp"
#include "tests/solver/amr/started.hpp"

namespace infall::solver::test {
namespace {

using constants::pi;

const Keys ideal{"gas.equation_of_state=ideal"};
const Keys polytropic{"gas.equation_of_state=polytropic", "gas.polytropic_densities=[1.2]",
                      "gas.polytropic_exponents=[1.4]"};

/// Ambipolar diffusion with η = `mobility` B²/ρ.
Keys diffusion(double mobility) {
  return {"field.ambipolar_diffusion=true", "field.ion_exponent=0", "field.ion_coefficient=1",
          "field.drag_coefficient=" + std::to_string(1 / mobility)};
}

/// One block thick.
Keys slab(int cells) {
  return {"mesh.base_cells=" + std::to_string(cells),
          "mesh.box_size=[1,1," + std::to_string(8.0 / cells) + "]", "sinks.creation=false",
          "sinks.accretion=false"};
}

/// Without gravity, in a periodic box unless the keys say otherwise. Levels refine one octant.
std::unique_ptr<Simulation> flowing(const Keys& keys, const GasField& gas,
                                    const MagneticField& magnetic) {
  Setup setup = setup_with(magnetic);
  setup.gas = [gas](const Vec3& centre, double) { return gas(centre); };
  setup.always_refined = [](const Box& box) {
    return std::max({box.lower.x, box.lower.y, box.lower.z}) < 0;
  };
  const Keys plain{"mesh.base_cells=16", "walls=periodic", "gravity.self_gravity=false",
                   "sinks.creation=false", "refinement.jeans_cells=0"};
  auto simulation = std::make_unique<Simulation>(config_of(plain + keys, setup), setup);
  simulation->start();
  return simulation;
}

void take_steps(Simulation& simulation, int steps) {
  for (int step = 0; step < steps; ++step) simulation.step_towards(never);
}

double integral(const Simulation& simulation, const std::function<double(const Cell&)>& density) {
  parallel::ExactSum sum;
  for (const Cell& cell : cells_of(simulation)) sum += density(cell) * cell.volume();
  return sum.value();
}

double energy_of(const Simulation& simulation) {
  return integral(simulation, [](const Cell& cell) {
    return cell.thermal + 0.5 * dot(cell.magnetic, cell.magnetic);
  });
}

GasState stirred_gas(const Vec3& x) {
  return {1 + noise(x, 1), 0.5 * vector_noise(x, 2), 2 + noise(x, 3)};
}
Vec3 tangled_field(const Vec3& x) { return Vec3{0.5, -0.7, 0.3} + 0.3 * vector_noise(x, 4); }

TEST(Mhd, MassMomentumAndEnergyAreConservedAcrossLevels) {
  for (const Keys& keys :
       {Keys{}, polytropic, ideal, ideal + diffusion(0.3), ideal + Keys{"mesh.block_cells=16"}}) {
    const auto run = flowing(keys + Keys{"mesh.levels=2"}, stirred_gas, tangled_field);
    const Totals before = totals_of(cells_of(*run));
    const double energy = energy_of(*run);
    take_steps(*run, 2);
    const Totals after = totals_of(cells_of(*run));
    EXPECT_EQ(run->state().counters["floors"], 0);
    EXPECT_NEAR(after.mass / before.mass, 1, round_off);
    EXPECT_TRUE(is_near(after.momentum, before.momentum, round_off * before.mass));
    EXPECT_NEAR(
        run->config().eos.is_ideal() ? energy_of(*run) / energy : after.thermal / before.thermal, 1,
        round_off);
    EXPECT_FALSE(is_near(after.moment, before.moment, 1e-7)) << "Nothing has moved.";
  }
}

TEST(Mhd, ConductingWallsPassNeitherMassNorEnergy) {
  const auto run = flowing(ideal + diffusion(0.1) + Keys{"walls=reflecting", "mesh.levels=1"},
                           stirred_gas, tangled_field);
  const double energy = energy_of(*run);
  take_steps(*run, 3);
  EXPECT_EQ(run->state().boundary_mass, 0);
  EXPECT_NEAR(energy_of(*run) / energy, 1, round_off);
}

TEST(Mhd, ACloudInHotSurroundingsStaysAtRestInAStrongField) {
  const auto cloud = [](const Vec3& x) { return GasState{norm(x) < 0.3 ? 100.0 : 1.0, {}, 1}; };
  const auto run = flowing({"mesh.levels=1", "walls=outflow"}, cloud, [](const Vec3&) {
    return Vec3{3, -4, 12};
  });
  take_steps(*run, 10);
  EXPECT_LT(largest(cells_of(*run), [](const Cell& cell) { return norm(cell.gas.velocity); }),
            1e-12);
  EXPECT_NEAR(run->diagnostics().field.value().max_alfven_speed, 13, 1e-10);
  EXPECT_NEAR(run->diagnostics().field.value().energy, 0.5 * 169, 1e-10);
  EXPECT_NEAR(run->state().dt, 0.8 / 32 / std::sqrt(170.0), 1e-14);
}

// Were the surroundings' flux held fixed, monopoles at the wall would drive gas along the field.
TEST(Mhd, AnyFluxMayPassThroughAnOpenWall) {
  Grid grid({"mesh.base_cells=8", "walls=periodic", "mesh.boundary_z=ambient"}, [](const Vec3&) {
    return Vec3{0, 0, 3};
  });
  GasSolver(grid.config.eos, {1, {}, 1}, {0, 0, gauss_per_unit}).advance(grid.mesh, {0.02});
  EXPECT_EQ(largest(grid.cells(),
                    [](const Cell& cell) {
                      return norm(cell.gas.velocity) + std::abs(cell.magnetic.z - 3);
                    }),
            0);
}

// Neither the split sweeps nor the terms in div B may let grid noise grow.
TEST(Mhd, NoiseDecaysAtAnyBetaFlowSpeedAndCourantNumber) {
  for (const double strength : {1.0, 30.0}) {
    for (const double speed : {0.0, 0.5 * strength, 2 * strength, 5 * strength}) {
      for (const Vec3& direction : {Vec3{0.6, 0.48, 0.64}, Vec3{0, 0, 1}}) {
        const Vec3 wind = speed * Vec3{0.8, -0.6, 0.3}, mean = strength * direction;
        const auto run = flowing(
            {"mesh.base_cells=8", "step.courant=0.95"},
            [&](const Vec3& x) {
              return GasState{1, wind + 1e-6 * vector_noise(x, 1), 1};
            },
            [&](const Vec3& x) { return mean + 1e-6 * vector_noise(x, 2); });
        const auto disturbance = [&] {
          return integral(*run, [&](const Cell& cell) {
            const Vec3 v = cell.gas.velocity - wind, b = cell.magnetic - mean;
            return dot(v, v) + dot(b, b);
          });
        };
        const double first = disturbance();
        take_steps(*run, 300);
        EXPECT_LT(disturbance(), 0.2 * first) << "B = " << mean << ", v = " << wind;
      }
    }
  }
}

TEST(Mhd, ViolentFlowAtLowBetaStaysPositive) {
  const auto violent = [](const Vec3& x) {
    const double density = std::pow(1e4, -noise(x, 1));
    return GasState{density, 30 * vector_noise(x, 2), 1e-3 * density};
  };
  std::int64_t fallbacks = 0;
  for (const Keys& keys : {Keys{}, polytropic, ideal}) {
    const auto run = flowing(keys + Keys{"mesh.levels=1"}, violent, tangled_field);
    const double mass = run->diagnostics().gas_mass;
    take_steps(*run, 20);
    EXPECT_LT(
        largest(cells_of(*run),
                [](const Cell& cell) { return -std::min(cell.gas.density, cell.gas.pressure); }),
        0);
    fallbacks += run->state().counters["flux_fallbacks"];
    EXPECT_NEAR((run->diagnostics().gas_mass - run->state().floor_mass) / mass, 1, round_off);
  }
  EXPECT_GT(fallbacks, 0) << "The flow is too gentle for this test.";
}

// The current is uniform, so the field is steady until the gas has begun to move across it.
TEST(Mhd, AThinSheetThatGasFallsOntoDoesNotDiffuseTheField) {
  constexpr double dx = 1.0 / 16, alfven_speed = 30, courant = 1e-3;
  const auto sheet = [](const Vec3& x) {
    const double density = std::abs(x.x) < dx ? 100 : 1;
    return GasState{density, {-1e-6 * x.x, 0, 0}, density};
  };
  const auto run = flowing({"walls=outflow"}, sheet, [](const Vec3& x) {
    return Vec3{10 * alfven_speed, x.x, 0};
  });
  run->step_towards(courant * dx / alfven_speed);
  const auto change = [](const Cell& cell) {
    return std::abs(cell.centre.x) < dx ? std::abs(cell.magnetic.y / cell.centre.x - 1) : 0;
  };
  EXPECT_LT(largest(cells_of(*run), change), 0.05 * courant);
}

TEST(Mhd, CleaningRemovesAMonopoleThatOtherwiseStays) {
  const auto left_after = [](const Keys& keys) {
    const auto run = flowing(keys, uniform({1, {}, 1}), [](const Vec3& x) {
      return Vec3{0.1, 0, 0.1} + 0.01 * std::exp(-dot(x, x) / 0.02) * x;
    });
    const double first = run->diagnostics().field.value().divergence_error;
    take_steps(*run, 40);
    return run->diagnostics().field.value().divergence_error / first;
  };
  EXPECT_LT(left_after({}), 0.02);
  EXPECT_GT(left_after({"field.cleaning=false"}), 0.2);
}

TEST(Mhd, TheDivergenceErrorIsThatOfCentredDifferences) {
  const auto run = flowing({}, uniform({1, {}, 1}), [](const Vec3& x) {
    return Vec3{0, std::sin(2 * pi * x.y), 0};
  });
  EXPECT_NEAR(run->diagnostics().field.value().divergence_error, std::sin(2 * pi / 16), round_off);
}

// It compresses gas and field, and changes the cleaning speed, none of which an Alfvén wave does.
TEST(Mhd, AnObliqueFastWaveConvergesAtSecondOrder) {
  const Vec3 along = Vec3{1, 1, 1} / std::sqrt(3.0), across = Vec3{1, -1, 0} / std::sqrt(2.0);
  // With c_s = 1 and B = (1, 1.5) along and across the wave, it runs at 2.
  constexpr double amplitude = 1e-5;
  const auto wave = [](const Vec3& x) { return amplitude * std::sin(2 * pi * (x.x + x.y + x.z)); };
  const auto field = [&](const Vec3& x) { return along + (1.5 + 2 * wave(x)) * across; };
  const auto error_on = [&](int cells) {
    const auto run = flowing(
        {"mesh.base_cells=" + std::to_string(cells)},
        [&](const Vec3& x) {
          return GasState{1 + wave(x), wave(x) * (2 * along - across), 1 + wave(x)};
        },
        field);
    const double period = 0.5 / std::sqrt(3.0);
    while (run->state().time < period) run->step_towards(period);
    return integral(*run,
                    [&](const Cell& cell) { return norm(cell.magnetic - field(cell.centre)); }) /
           amplitude;
  };
  const double coarse = error_on(16), fine = error_on(32);
  report("fast wave, mean error of the field at 32³", fine);
  EXPECT_GT(std::log2(coarse / fine), 1.8);
}

TEST(Mhd, RegriddingKeepsTheFluxAndALinearField) {
  const auto linear = [](const Vec3& x) { return Vec3{1 + x.y, x.z - 2 * x.x, 3 + x.x}; };
  Grid grid({"mesh.base_cells=16", "mesh.levels=2"}, linear);
  grid.refine({0.1, 0.2, -0.3});
  const auto error = [&](const Cell& cell) { return norm(cell.magnetic - linear(cell.centre)); };
  EXPECT_GT(grid.mesh.cell_count(), 16 * 16 * 16);
  EXPECT_LT(largest(grid.cells(), error), round_off);
  while (grid.mesh.regrid(std::vector<int>(grid.mesh.tree().leaf_count()))) {
  }
  EXPECT_EQ(grid.mesh.cell_count(), 16 * 16 * 16);
  EXPECT_LT(largest(grid.cells(), error), round_off);
}

/// The mean error of a small ripple across a uniform field, after it has decayed by e in still gas.
double ripple_error(int cells, int steps, const std::string& ion_exponent = "0") {
  const Vec3 mean = 2 * Vec3{0.6, 0.8, 0}, k = 2 * pi * Vec3{1, 1, 0};
  const auto ripple = [&](const Vec3& x) { return Vec3{0, 0, 1e-6 * std::sin(dot(k, x))}; };
  Grid grid(
      diffusion(0.5) + slab(cells) + Keys{"walls=periodic", "field.ion_exponent=" + ion_exponent},
      ripple);
  grid.fill(uniform({0.3, {}, 1}));
  grid.magnetise([&](const Vec3& x) { return mean + ripple(x); });
  const double rate =
      0.5 * dot(k, mean) * dot(k, mean) / std::pow(0.3, 1 + std::stod(ion_exponent));
  AmbipolarDiffusion ambipolar(grid.config.field);
  Halo halo;
  for (int step = 0; step < steps; ++step) ambipolar.advance(grid.mesh, 1 / rate / steps, halo);
  double error = 0;
  for (const Cell& cell : grid.cells())
    error += cell.volume() * norm(cell.magnetic - mean - std::exp(-1.0) * ripple(cell.centre));
  return error / (1e-6 * 8 / cells);
}

TEST(Ambipolar, ARippleDecaysAtItsRateToSecondOrderInLongSteps) {
  const double coarse = ripple_error(16, 4), fine = ripple_error(32, 8);
  EXPECT_GT(std::log2(coarse / fine), 1.8);
  EXPECT_LT(fine, 5e-3);
}

// Centred differences alone leave an odd-even error of first order at a level boundary. The sweeps
// damp it.
TEST(Ambipolar, AStandingAlfvenWaveIsDampedToSecondOrderThroughALevelBoundary) {
  constexpr double mobility = 0.1, amplitude = 1e-6, end = 0.3;
  const Vec3 mean{0.6, 0.8, 0}, k = 2 * pi * Vec3{1, 1, 0};
  const double free = dot(k, mean), rate = 0.5 * mobility * free * free,
               frequency = std::sqrt(free * free - rate * rate);
  const double left = std::exp(-rate * end) *
                      (std::cos(frequency * end) - rate / frequency * std::sin(frequency * end));
  const auto ripple = [&](const Vec3& x) { return Vec3{0, 0, amplitude * std::sin(dot(k, x))}; };
  const auto error_on = [&](int cells) {
    const auto run = flowing(diffusion(mobility) + slab(cells) + Keys{"mesh.levels=1"},
                             uniform({1, {}, 1}), [&](const Vec3& x) { return mean + ripple(x); });
    while (run->state().time < end) run->step_towards(end);
    return integral(*run,
                    [&](const Cell& cell) {
                      return norm(cell.magnetic - mean - left * ripple(cell.centre));
                    }) /
           (amplitude * 8 / cells);
  };
  const double coarse = error_on(32), fine = error_on(64);
  report("damped Alfvén wave on two levels, mean error", fine);
  EXPECT_GT(std::log2(coarse / fine), 1.8);
}

TEST(Ambipolar, TheIonsFollowAnyPowerOfTheDensity) {
  for (const char* exponent : {"0.5", "0.8", "-0.3"})
    EXPECT_NEAR(ripple_error(16, 4, exponent) / ripple_error(16, 4), 1, 0.01) << exponent;
}

TEST(Ambipolar, GasBelowTheIonisedDensityDiffusesLess) {
  const auto step_with = [](const std::string& density) {
    Grid grid(diffusion(1) + Keys{"mesh.base_cells=24", "field.ionised_density=" + density},
              [](const Vec3&) {
                return Vec3{1, 0, 0};
              });
    return longest_ambipolar_step(grid.config.field, grid.config.domain,
                                  grid.mesh.blocks().front());
  };
  EXPECT_EQ(step_with("0.9"), step_with("0"));
  EXPECT_NEAR(step_with("3") / step_with("0"), 9, 10 * round_off);
}

TEST(Ambipolar, SetsTheStepWhenItDominatesAndOnlyEverTakesEnergyFromTheField) {
  const auto run = flowing(diffusion(100) + Keys{"mesh.levels=2"}, stirred_gas, tangled_field);
  for (int step = 0; step < 3; ++step) {
    const double before = run->diagnostics().field.value().energy;
    take_steps(*run, 1);
    EXPECT_LT(run->diagnostics().field.value().energy, before);
  }
  EXPECT_NEAR(run->state().counters["ambipolar_stages"], 3 * 16, 3);
}

}  // namespace
}  // namespace infall::solver::test
