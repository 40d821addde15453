#include "solver/core/shared_config.hpp"

#include <algorithm>

#include "common/keys.hpp"
#include "common/parameters.hpp"

namespace infall::solver {

RunConfig read_run_config(Parameters& p) {
  RunConfig run;
  run.end_time = p.number(keys::end_time, Dimension::time, 1, Range::non_negative(),
                          "The simulated time at which the run is complete");
  run.end_density = p.number("run.end_density", Dimension::density, 0, Range::non_negative(),
                             "The run is also complete once any gas is this dense; 0 for never");
  run.max_steps = p.integer("run.max_steps", 0, Range::non_negative(),
                            "Stop after this many steps, counted across restarts; 0 for no limit");
  run.max_wall_time = p.number("run.max_wall_time", Dimension::time, 0, Range::non_negative(),
                               "Stop after computing for this long; 0 for no limit");
  run.checkpoint_interval = p.number("run.checkpoint_interval", Dimension::time, 600,
                                     Range::non_negative(), "The wall time between checkpoints");
  run.min_step = p.number("run.min_step", Dimension::time, RunConfig::shortest_step * run.end_time,
                          Range::non_negative(), "A shorter time step ends the run as a failure");
  run.snapshot_times = p.list(keys::snapshot_times, Dimension::time, {}, Range::positive(),
                              "When to write snapshots, besides the start and the end");
  std::sort(run.snapshot_times.begin(), run.snapshot_times.end());
  return run;
}

}  // namespace infall::solver
