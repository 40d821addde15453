// Five numbers fix the solution: the strengths of the four magnetosonic waves, and the angle of the
// transverse field between the rotations. Newton's method finds those with which the two halves
// agree at the contact, as in Torrilhon (2002).
#include "reference/mhd_riemann.hpp"

#include <fmt/core.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "common/constants.hpp"
#include "common/error.hpp"
#include "reference/arguments.hpp"
#include "reference/mhd_waves.hpp"

namespace infall::reference {
namespace {

using mhd::Family;
using mhd::State;
/// Unknowns: the fast and the slow strength on the left, the same on the right, and the angle.
using Five = Eigen::Matrix<double, 5, 1>;

constexpr int searching_steps = 64, coarse_steps = 512, fine_steps = 1024;

double gauss() { return std::sqrt(4 * constants::pi); }

State from_gaussian(const MagnetisedState& gas) {
  return {gas.density,
          gas.pressure,
          gas.velocity.x,
          {gas.velocity.y, gas.velocity.z},
          std::complex(gas.field.y, gas.field.z) / gauss()};
}

MagnetisedState to_gaussian(const State& gas, double normal_field) {
  return {gas.density,
          {gas.velocity, gas.cross_velocity.real(), gas.cross_velocity.imag()},
          gas.pressure,
          gauss() * Vec3{normal_field, gas.cross_field.real(), gas.cross_field.imag()}};
}

double total_pressure(const State& gas) { return gas.pressure + std::norm(gas.cross_field) / 2; }

/// The waves on one side of the contact, from the outside in.
struct Half {
  mhd::Side side;
  std::array<mhd::Wave, 3> waves{};

  Half(const mhd::Side& given, const State& outer, double fast, double slow, double angle)
      : side(given) {
    waves[0] = side.magnetosonic(outer, Family::fast, fast);
    const State& gas = waves[0].behind;
    if (side.normal_field == 0) {
      // The inner waves then merge with the contact.
      for (int i : {1, 2}) waves[i] = {gas, gas, gas.velocity, gas.velocity};
    } else {
      waves[1] = side.rotation(gas, angle);
      waves[2] = side.magnetosonic(waves[1].behind, Family::slow, slow);
    }
  }

  const State& inner() const { return waves[2].behind; }

  State at(double speed) const {
    for (const mhd::Wave& wave : waves) {
      if (side.direction * (speed - wave.head) >= 0) return wave.ahead;
      if (side.direction * (speed - wave.tail) > 0)
        return side.within(wave, &wave == waves.data() ? Family::fast : Family::slow, speed);
    }
    return inner();
  }
};

struct Problem {
  State left, right;
  double gamma, normal_field;
  int fan_steps;

  mhd::Side side(double direction) const { return {gamma, normal_field, direction, fan_steps}; }
  Half left_half(const Five& x) const { return {side(-1), left, x[0], x[1], x[4]}; }
  Half right_half(const Five& x) const { return {side(1), right, x[2], x[3], x[4]}; }

  /// The scale of velocities.
  double speed() const {
    return std::max({side(1).speed(left, Family::fast), side(1).speed(right, Family::fast),
                     std::abs(left.velocity - right.velocity)});
  }

  Five mismatch(const Five& x) const {
    const State a = left_half(x).inner(), b = right_half(x).inner();
    const double approach = (a.velocity - b.velocity) / speed();
    if (normal_field == 0)
      return {std::log(total_pressure(a) / total_pressure(b)), approach, x[1], x[3], x[4]};
    const std::complex<double> shear = (a.cross_velocity - b.cross_velocity) / speed();
    return {std::log(a.pressure / b.pressure), approach, shear.real(), shear.imag(),
            std::log(std::abs(a.cross_field) / std::abs(b.cross_field))};
  }

  /// The problem whose right state has come only part of the way from the left one.
  Problem eased(double part) const {
    const auto grown = [part](double from, double to) { return from * std::pow(to / from, part); };
    const double turn = std::arg(right.cross_field * std::conj(left.cross_field));
    Problem easier = *this;
    easier.right = {
        grown(left.density, right.density), grown(left.pressure, right.pressure),
        std::lerp(left.velocity, right.velocity, part),
        left.cross_velocity + part * (right.cross_velocity - left.cross_velocity),
        std::polar(std::lerp(std::abs(left.cross_field), std::abs(right.cross_field), part),
                   std::arg(left.cross_field) + part * turn)};
    return easier;
  }
};

/// Newton's method, with its steps halved as need be, for as long as it gains. Returns the mismatch
/// that is left.
double improve(const Problem& problem, Five& x) {
  Five mismatch = problem.mismatch(x);
  for (int iteration = 0; iteration < 40 && mismatch.norm() > 1e-15; ++iteration) {
    Eigen::Matrix<double, 5, 5> jacobian;
    for (int i = 0; i < 5; ++i) {
      // Away from zero, where a shock gives way to a fan.
      const double nudge = std::copysign(1e-7, x[i]) * std::max(1.0, std::abs(x[i]));
      jacobian.col(i) = (problem.mismatch(x + nudge * Five::Unit(i)) - mismatch) / nudge;
    }
    Five step = -jacobian.partialPivLu().solve(mismatch);
    if (!step.allFinite()) break;
    for (int halvings = 0; !(problem.mismatch(x + step).norm() < mismatch.norm()); step /= 2) {
      if (++halvings > 10) return mismatch.norm();
    }
    x += step;
    mismatch = problem.mismatch(x);
  }
  return mismatch.norm();
}

/// Follows the solution from that of two equal states.
Five search(const Problem& problem) {
  Five x{0, 0, 0, 0, std::arg(problem.left.cross_field)};
  for (double done = 0, stride = 0.25; done < 1;) {
    const double part = std::min(1.0, done + stride);
    if (Five trial = x; improve(problem.eased(part), trial) < 1e-9) {
      x = trial;
      done = part;
      stride *= 1.5;
    } else if (stride /= 3; stride < 1e-4) {
      throw InputError(
          "no regular waves were found that join these two states: a vacuum may open between them, "
          "or a wave switch the transverse field off");
    }
  }
  return x;
}

void require_sound(const std::string& name, const MagnetisedState& gas) {
  require_positive(fmt::format("the {} density", name), gas.density);
  require_positive(fmt::format("the {} pressure", name), gas.pressure);
  require_finite(fmt::format("the {} velocity", name), gas.velocity);
  require_finite(fmt::format("the {} field", name), gas.field);
  if (gas.field.x != 0 && gas.field.y == 0 && gas.field.z == 0) {
    throw InputError(fmt::format(
        "the {} field lies along x, so its waves are not regular; give it a transverse part",
        name));
  }
}

double distance(const State& a, const State& b, double speed) {
  return std::max({std::abs(a.density / b.density - 1), std::abs(a.pressure / b.pressure - 1),
                   std::abs(a.velocity - b.velocity) / speed,
                   std::abs(a.cross_velocity - b.cross_velocity) / speed,
                   std::abs(a.cross_field - b.cross_field) / std::sqrt(total_pressure(b))});
}

}  // namespace

struct MhdRiemannSolution::Halves {
  Half left, right;
};

MhdRiemannSolution::MhdRiemannSolution(const MagnetisedState& left, const MagnetisedState& right,
                                       double gamma) {
  require_within("gamma", gamma, 1, 3);
  require_sound("left", left);
  require_sound("right", right);
  if (left.field.x != right.field.x) {
    throw InputError(
        fmt::format("the field along x is {} on the left and {} on the right, but "
                    "cannot change without a divergence",
                    left.field.x, right.field.x));
  }
  Problem problem{from_gaussian(left), from_gaussian(right), gamma, left.field.x / gauss(),
                  searching_steps};
  Five x = search(problem);
  const auto solve = [&](int fan_steps) {
    problem.fan_steps = fan_steps;
    // The mismatch, or a hundred round-offs, with room for the conditioning.
    error_ = 10 * std::max(improve(problem, x), 2e-14);
    return Halves{problem.left_half(x), problem.right_half(x)};
  };
  const Halves coarse = solve(coarse_steps);
  halves_ = std::make_shared<Halves>(solve(fine_steps));

  states_.front() = left;
  states_.back() = right;
  for (int i = 0; i < 3; ++i) {
    const mhd::Wave &a = halves_->left.waves[i], &b = halves_->right.waves[i];
    waves_[i] = {a.head, a.tail};
    waves_[6 - i] = {b.tail, b.head};
    states_[1 + i] = to_gaussian(a.behind, problem.normal_field);
    states_[6 - i] = to_gaussian(b.behind, problem.normal_field);
    error_ = std::max({error_, distance(coarse.left.waves[i].behind, a.behind, problem.speed()),
                       distance(coarse.right.waves[i].behind, b.behind, problem.speed())});
  }
  waves_[3] = {states_[3].velocity.x, states_[3].velocity.x};
}

MagnetisedState MhdRiemannSolution::at(double speed) const {
  require_finite("x / t", speed);
  const Half& half = speed < waves_[3].from ? halves_->left : halves_->right;
  return to_gaussian(half.at(speed), half.side.normal_field);
}

}  // namespace infall::reference
