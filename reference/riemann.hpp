// The exact solution of the Riemann problem in one dimension, in any consistent units.
#pragma once

namespace infall::reference {

struct GasState {
  double density, velocity, pressure;
};

class RiemannSolution {
 public:
  /// An ideal gas that starts as `left` at x < 0 and `right` at x > 0. gamma = 1 is isothermal:
  /// each side keeps its own c_s² = pressure / density, with a contact between them if they differ.
  RiemannSolution(const GasState& left, const GasState& right, double gamma);

  /// The gas at x / t = `speed`. A vacuum has zero density and pressure, and moves at `speed`.
  GasState at(double speed) const;

  /// The gas on either side of the contact, or at either edge of a vacuum.
  const GasState& star_left() const { return left_.behind; }
  const GasState& star_right() const { return right_.behind; }
  /// The speeds of the outermost fronts.
  double left_front() const { return left_.head; }
  double right_front() const { return right_.head; }
  /// The relative error of the pressure between the waves, from which all else follows.
  double error() const { return error_; }

 private:
  /// A fan from `head` to `tail`, or a shock where they are equal.
  struct Wave {
    GasState ahead, behind;
    double head, tail;
  };
  Wave wave_into(const GasState& ahead, double direction, double log_pressure) const;
  GasState sample(const Wave& wave, double direction, double speed) const;

  double gamma_;
  Wave left_, right_;
  double error_ = 0;
};

/// The isothermal problem with one sound speed on both sides.
RiemannSolution isothermal_riemann(double left_density, double left_velocity, double right_density,
                                   double right_velocity, double sound_speed);

}  // namespace infall::reference
