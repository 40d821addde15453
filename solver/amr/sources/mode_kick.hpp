// Adds a sum of Fourier modes to the velocity of the gas in a periodic box.
#pragma once

#include <span>

#include "common/random_modes.hpp"
#include "solver/amr/mesh/mesh.hpp"

namespace infall::solver {

/// The most waves across the box along one axis.
inline constexpr int max_wave_number = 8;

struct KickTotals {
  double energy = 0;     ///< that the gas has gained
  double rms_speed = 0;  ///< afterwards, over the volume
};

/// The velocity gains Σ Re[amplitude · exp(2πi k·x / L)], less its mean over the mass, so the total
/// momentum stays. The wave vectors are ordered as Forcing has them. Collective.
KickTotals kick_with_modes(Mesh& mesh, std::span<const WaveVector> wave_vectors,
                           std::span<const VectorMode> amplitudes);

}  // namespace infall::solver
