// Gravity between gas and sinks (Federrath et al. 2010, §2.4.2 and §2.4.3).
#pragma once

#include <functional>
#include <vector>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/sink.hpp"
#include "solver/core/sink_config.hpp"
#include "solver/gravity/ewald.hpp"

namespace infall::solver {

/// Adds the sinks' pull to field::acceleration, which must hold the gas's own, and sets each sink's
/// `gas_acceleration`. `ewald` is null unless gravity is periodic. Collective.
void couple_gas_and_sinks(Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                          const EwaldCorrection* ewald);

/// Sets each sink's `gas_acceleration` by cloud-in-cell interpolation of field::acceleration.
/// Beside a wall, the cells that exist share the whole weight. Collective.
void interpolate_to_sinks(const Mesh& mesh, std::vector<Sink>& sinks);

/// Which blocks take part in pull_between, and how their pulls on the sinks are added up.
struct Pairing {
  using Add = std::function<void(int sum, double weight)>;

  Levels levels{};
  int sums = 1;
  /// Calls `add` for each sum that the block at this position counts in.
  std::function<void(int, const Add& add)> sum_into = [](int, const Add& add) { add(0, 1); };
  bool leaves_gas = false;  ///< with the acceleration that it has
};
/// Accelerations, by sum and by sink.
using Pulls = std::vector<std::vector<Vec3>>;

/// Adds the sinks' pull to field::acceleration, and returns the opposite pulls. Collective.
Pulls pull_between(Mesh& mesh, const std::vector<Sink>& sinks, const SinkConfig& config,
                   const EwaldCorrection* ewald, const Pairing& pairing);

}  // namespace infall::solver
