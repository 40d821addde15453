// Reconstruction, the Riemann solver and the equations of state, one cell at a time.
#include "common/error.hpp"
#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/gas/riemann.hpp"
#include "solver/amr/gas/thermodynamics.hpp"
#include "tests/solver/support.hpp"

namespace infall::solver::test {
namespace {

using Profile = std::function<double(double)>;

/// Simpson's rule, which is exact for cubics.
double mean_of(const Profile& f, double from, double to) {
  return (f(from) + 4 * f(0.5 * (from + to)) + f(to)) / 6;
}

/// Of the cell from -1/2 to 1/2.
Parabola<double> parabola_of(const Profile& f) {
  return {f(-0.5), mean_of(f, -0.5, 0.5), f(0.5), 1};
}

TEST(Ppm, SlopesAreCentralWhereSmoothBoundedAtAStepAndZeroAtAPeak) {
  EXPECT_EQ(limited_slope(1.0, 2.0, 4.0), 1.5);
  EXPECT_EQ(limited_slope(1.0, 2.0, 100.0), 2);
  EXPECT_EQ(limited_slope(100.0, 2.0, 1.0), -2);
  EXPECT_EQ(limited_slope(1.0, 3.0, 2.0), 0);
}

TEST(Ppm, FaceValuesAreExactForACubic) {
  const Profile f = [](double x) { return 2 + x + 0.1 * x * x + 0.03 * x * x * x; };
  const auto cell = [&](int i) { return mean_of(f, i, i + 1); };
  const auto slope = [&](int i) { return limited_slope(cell(i - 1), cell(i), cell(i + 1)); };
  EXPECT_NEAR(face_value(cell(-1), slope(-1), cell(0), slope(0)), f(0), round_off);
}

TEST(Ppm, SweptMeansAreExactForAParabola) {
  const Profile f = [](double x) { return 2 + x + 0.4 * x * x; };
  for (const double part : {0.0, 0.3, 0.8, 1.0}) {
    const Swept<double> swept(part);
    EXPECT_NEAR(parabola_of(f).average<1>(swept), mean_of(f, 0.5 - part, 0.5), round_off);
    EXPECT_NEAR(parabola_of(f).average<-1>(swept), mean_of(f, -0.5, part - 0.5), round_off);
  }
}

TEST(Ppm, ParabolasMakeNoNewExtrema) {
  for (const double mean : {0.01, 0.2, 0.5, 0.8, 0.99}) {
    const Parabola<double> parabola(0, mean, 1, 1);
    for (int tenths = 0; tenths <= 10; ++tenths) {
      EXPECT_GE(parabola.average<-1>(Swept<double>(0.1 * tenths)), 0);
      EXPECT_LE(parabola.average<1>(Swept<double>(0.1 * tenths)), 1);
    }
  }
  EXPECT_EQ(Parabola<double>(0, 2, 1, 1).average<1>(Swept<double>(0.3)), 2);
}

TEST(Ppm, OnlyNarrowShocksAreFlattened) {
  EXPECT_EQ(unflattened(10.0, 10.0, 1.0, 1.0, 1.0), 0);
  EXPECT_EQ(unflattened(10.0, 10.0, 1.0, 1.0, -1.0), 1) << "an expansion";
  EXPECT_EQ(unflattened(5.0, 4.0, 2.0, 1.0, 1.0), 1) << "a wide compression";
  EXPECT_EQ(unflattened(1.1, 1.1, 1.0, 1.0, 1.0), 1) << "a weak jump";
}

TEST(Ppm, TracingMovesEachWaveAtItsOwnSpeed) {
  constexpr double rho = 2, u = 0.5, c = 1.5, exponent = 1.4, p = rho * c * c / exponent;
  constexpr double dt_dx = 0.4, size = 1e-7;  // the square of the size is lost in round-off
  const auto ramp = [](double mean, double slope) {
    return parabola_of([=](double x) { return mean + size * slope * x; });
  };
  const auto expect_wave = [&](const FaceState<double>& face, double place, double speed, double du,
                               double dp) {
    const double arriving = size * (place - 0.5 * speed * dt_dx);
    EXPECT_NEAR(face.density, rho + arriving, round_off);
    EXPECT_NEAR(face.normal, u + du * arriving, round_off);
    EXPECT_NEAR(face.pressure, p + dp * arriving, round_off);
  };
  for (const int wave : {-1, 0, 1}) {
    SCOPED_TRACE(wave);
    const double du = wave * c / rho, dp = wave * wave * c * c;
    const CellProfiles<double> cell{ramp(rho, 1), ramp(u, du), ramp(0, 0), ramp(0, 0),
                                    ramp(p, dp),  ramp(p, dp), c,          exponent};
    if (wave < 0) {
      expect_wave(trace<-1, false>(cell, dt_dx), -0.5, u - c, du, dp);
    } else {
      expect_wave(trace<1, false>(cell, dt_dx), 0.5, u + wave * c, du, dp);
    }
  }
}

using Face = FaceState<double>;

template <class Ideal>
class Hllc : public testing::Test {
 protected:
  static constexpr bool ideal = Ideal::value;
  static constexpr double gamma = ideal ? 1.4 : 1;

  static Face state(double density, double normal, double pressure, double shear = 0.3) {
    return {density, normal, shear, -2 * shear, pressure, gamma, 0.7 * pressure};
  }
  static Face mirrored(Face face) {
    face.normal = -face.normal;
    return face;
  }
  static Conserved<double> flux(const Face& left, const Face& right) {
    return flux_hllc<ideal>(left, right, gamma);
  }
  static Conserved<double> euler_flux(const Face& s) {
    const double mass = s.density * s.normal;
    const Vec3 v{s.normal, s.along_1, s.along_2};
    const double enthalpy = gamma / (gamma - 1) * s.pressure + 0.5 * s.density * dot(v, v);
    return {mass, mass * s.normal + s.pressure, mass * s.along_1, mass * s.along_2,
            s.normal * (ideal ? enthalpy : s.carried)};
  }
  static void expect_equal(const Conserved<double>& flux, const Conserved<double>& expected) {
    for (int f = 0; f < 5; ++f) {
      EXPECT_NEAR(flux[f], expected[f], round_off * (1 + std::abs(expected[f])))
          << "variable " << f;
    }
  }
};
using BothKinds = testing::Types<std::false_type, std::true_type>;
TYPED_TEST_SUITE(Hllc, BothKinds);

TYPED_TEST(Hllc, EqualStatesGiveTheEulerFlux) {
  for (const double u : {-30.0, -0.4, 0.0, 0.4, 30.0}) {
    const Face gas = this->state(2, u, 3);
    this->expect_equal(this->flux(gas, gas), this->euler_flux(gas));
  }
}

TYPED_TEST(Hllc, AContactWithShearIsNotSmeared) {
  for (const double u : {-0.4, 0.0, 0.4}) {
    const Face cold = this->state(100, u, 3, 1), hot = this->state(1, u, 3, -1);
    this->expect_equal(this->flux(cold, hot), this->euler_flux(u > 0 ? cold : hot));
  }
}

TYPED_TEST(Hllc, SupersonicFlowTakesTheUpwindFlux) {
  const Face upwind = this->state(2, 10, 3), downwind = this->state(1, 9, 2);
  this->expect_equal(this->flux(upwind, downwind), this->euler_flux(upwind));
}

TYPED_TEST(Hllc, MirroredStatesGiveTheMirroredFlux) {
  for (const double u : {-5.0, -0.3, 0.6, 5.0}) {
    const Face left = this->state(2, u, 3), right = this->state(0.1, 0.2, 0.5, -1);
    const Conserved<double> f = this->flux(left, right);
    this->expect_equal(this->flux(this->mirrored(right), this->mirrored(left)),
                       {-f[0], f[1], -f[2], -f[3], -f[4]});
  }
}

TYPED_TEST(Hllc, OnlyMomentumCrossesAMirror) {
  for (const double u : {-30.0, -0.4, 0.4, 30.0}) {
    const Face gas = this->state(2, u, 3);
    const Conserved<double> f = this->flux(gas, this->mirrored(gas));
    EXPECT_EQ(f, (Conserved<double>{0, f[1], 0, 0, 0}));
    EXPECT_GT((f[1] - gas.pressure) * u, 0);
  }
}

TYPED_TEST(Hllc, AWeakJumpGivesTheAcousticSolution) {
  constexpr double jump = 1e-8;
  const Conserved<double> f = this->flux(this->state(2, 0, 3 + jump), this->state(2, 0, 3));
  const double sound_speed = std::sqrt(this->gamma * 3 / 2);
  EXPECT_NEAR(f[0], 0.5 * jump / sound_speed, round_off);
  EXPECT_NEAR(f[1], 3 + 0.5 * jump, round_off);
}

/// One block to keep a state in.
class Gas : public testing::Test {
 protected:
  /// Of the gas with P = 2ρ at low densities.
  double pressure(const EquationOfState& eos, double density) {
    set_state(eos, block, 0, {density, {}, 1});
    block[field::thermal][0] = 2 * density;
    return state_of(eos, block, 0).pressure;
  }

  const EquationOfState isothermal{};
  const EquationOfState polytropic = EquationOfState::polytropic({2, 40}, {1.1, 1.4});
  const EquationOfState ideal{GasKind::ideal, 1.4, {}};
  std::vector<double> values = std::vector<double>(std::size_t{field::count} * field_stride(8));
  Block block{{}, 8, values.data()};
};

TEST_F(Gas, EachKindGivesBackItsStateAloneAndInPacks) {
  const auto state = [](int i) {
    return GasState{std::pow(3.0, i), {1, -0.5, 0.2}, 5.0 * (1 << i)};
  };
  for (const EquationOfState& eos : {isothermal, polytropic, ideal}) {
    for (int i = 0; i < block.cell_count(); ++i) set_state(eos, block, i, state(i % 8));
    std::vector<GasPack> packs;
    for_each_gas_pack(eos, block, [&](int, const GasPack& gas) { packs.push_back(gas); });
    for (int i = 0; i < 8; ++i) {
      const GasPack& pack = packs.at(i / simd::width);
      const int lane = i % simd::width;
      EXPECT_TRUE(is_near(state_of(eos, block, i).velocity, state(i).velocity, round_off));
      EXPECT_NEAR(state_of(eos, block, i).pressure / state(i).pressure, 1, round_off);
      EXPECT_NEAR(pack.pressure[lane] / state(i).pressure, 1, round_off);
      EXPECT_NEAR(pack.sound_speed_squared[lane] / eos.sound_speed_squared(state(i)), 1, round_off);
    }
  }
}

TEST_F(Gas, AnIdealGasStoresItsTotalEnergy) {
  const GasState gas{2, {3, 0, 4}, 6};
  set_state(ideal, block, 0, gas);
  EXPECT_DOUBLE_EQ(block[field::thermal][0], 6 / 0.4 + 25);
  EXPECT_DOUBLE_EQ(ideal.sound_speed_squared(gas), 1.4 * 3);
}

TEST_F(Gas, PolytropicPressureIsContinuousAndFollowsEachPower) {
  for (const double at : {2.0, 40.0}) {
    const double below = pressure(polytropic, at * (1 - 1e-12));
    EXPECT_NEAR(pressure(polytropic, at * (1 + 1e-12)) / below, 1, 3e-12);
  }
  EXPECT_EQ(pressure(polytropic, 1.5), 3);
  EXPECT_NEAR(pressure(polytropic, 400) / (4 * std::pow(20, 1.1) * std::pow(10, 1.4)), 1,
              round_off);
  EXPECT_EQ(pressure(isothermal, 400), 800);
}

TEST_F(Gas, TheSoundSpeedIsTheSlopeOfThePressure) {
  for (const EquationOfState& eos : {isothermal, polytropic}) {
    for (const double density : {1.0, 10.0, 100.0}) {
      const double h = 1e-5 * density;
      const double slope = (pressure(eos, density + h) - pressure(eos, density - h)) / (2 * h);
      EXPECT_NEAR(eos.sound_speed_squared({density, {}, pressure(eos, density)}) / slope, 1, 1e-9);
    }
  }
}

TEST_F(Gas, APolytropicLawNeedsRisingBreaksWithOneExponentEach) {
  EXPECT_THROW(EquationOfState::polytropic({}, {}), InputError);
  EXPECT_THROW(EquationOfState::polytropic({1, 2}, {1.1}), InputError);
  EXPECT_THROW(EquationOfState::polytropic({2, 1}, {1.1, 1.4}), InputError);
}

}  // namespace
}  // namespace infall::solver::test
