#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <span>

#include "common/vec3.hpp"
#include "solver/core/box.hpp"
#include "solver/core/sink.hpp"

namespace infall::solver {

/// An SPH run at one time, in cgs. The spans of gas all have one length.
struct ParticleSnapshot {
  double time = 0;
  std::int64_t step = 0;
  Box box{};  ///< Particles may lie outside it, along an axis that is not periodic.
  std::array<bool, 3> periodic{};

  std::span<const std::int64_t> id{};
  std::span<const Vec3> position{}, velocity{};
  std::span<const double> mass{}, density{};
  std::span<const double> smoothing_length{};  ///< h, of a cubic spline that kernel radii to 2h
  std::span<const double> pressure{};
  std::span<const double> potential{};    ///< of the gas alone; may be empty
  std::span<const double> sound_speed{};  ///< may be empty

  std::span<const Sink> sinks{};
};

/// Writes it in Gadget's HDF5 layout, with the gas as type 0 and the sinks as type 5.
void write_particle_snapshot(const std::filesystem::path& path, const ParticleSnapshot& snapshot);

}  // namespace infall::solver
