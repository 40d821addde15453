// What a run is told, whichever method represents its gas.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/domain.hpp"
#include "solver/core/equation_of_state.hpp"
#include "solver/core/gravity_config.hpp"
#include "solver/core/sink_config.hpp"

namespace infall::solver {

/// When to stop and what to write. Only these may change on a restart.
struct RunConfig {
  static constexpr double shortest_step = 1e-10;  ///< the default of min_step / end_time

  double end_time = 0;
  double min_step = 0;
  std::int64_t max_steps = 0;  ///< 0: no limit
  double max_wall_time = 0;    ///< 0: no limit
  double checkpoint_interval = 0;
  std::vector<double> snapshot_times;
  double end_density = 0;  ///< 0: no limit

  bool is_dense_enough(double density) const { return end_density > 0 && density >= end_density; }
};

/// Declares and reads those keys of `run.*`.
RunConfig read_run_config(Parameters& parameters);

struct SharedConfig {
  RunConfig run;
  Domain domain;
  EquationOfState eos;
  GravityConfig gravity;
  SinkConfig sinks;
};

}  // namespace infall::solver
