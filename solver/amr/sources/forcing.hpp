// The random pattern that drives turbulence: a band of Fourier modes, each an Ornstein-Uhlenbeck
// process (Federrath, Klessen & Schmidt 2008).
#pragma once

#include <vector>

#include "common/random_modes.hpp"
#include "solver/core/setup.hpp"

namespace infall::solver {

/// The pattern is Σ Re[amplitude · exp(2πi k·x / L)], and its mean square is 1 on average over
/// time. It is a function of the seed and the time alone, so a checkpoint need not hold it.
class Forcing {
 public:
  explicit Forcing(const Driving& driving);

  /// One of each pair ±k, with k_y ≥ 0, in order of k_y and then k_z.
  const std::vector<WaveVector>& wave_vectors() const { return wave_vectors_; }
  /// One for each of those. It is quickest for times that rise.
  std::vector<VectorMode> amplitudes_at(double time);

 private:
  void advance();

  Driving driving_;
  std::vector<WaveVector> wave_vectors_;
  std::vector<double> weights_;
  /// The process is drawn at equal intervals. These are its values at the last two.
  std::uint64_t draws_ = 0;
  std::vector<VectorMode> earlier_, later_;
};

}  // namespace infall::solver
