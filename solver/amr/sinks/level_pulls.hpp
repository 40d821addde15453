#pragma once

#include <functional>
#include <map>
#include <vector>

#include "solver/amr/sinks/gas_interaction.hpp"

namespace infall::solver {

/// The gas's pull on each sink, level by level, for levels that step apart. A sink feels a waiting
/// level's last pull in every substep, just as the fine gas around it feels that level all the
/// time. When the level catches up, the sink gets what the trapezoidal rule would have given more.
class LevelPulls {
 public:
  /// How much of a step the sinks' own kicks have not yet covered with its end's pull: half of the
  /// step less half of the last substep.
  using Arrears = std::function<double(int depth)>;

  /// As couple_gas_and_sinks, for the levels from `coarsest` on. Returns the momentum that the
  /// sinks have gained in arrears. Collective.
  Vec3 couple(Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
              const EwaldCorrection* ewald, int coarsest, const Arrears& arrears);
  /// Finds the pulls of a state from a checkpoint, and leaves that as it is. Collective.
  void recall(Mesh& mesh, const std::vector<Sink>& sinks, const SinkConfig& config,
              const EwaldCorrection* ewald);

 private:
  std::map<std::int64_t, std::vector<Vec3>> pulls_;  ///< by the sink's id, and by depth
};

}  // namespace infall::solver
