#include "solver/amr/config.hpp"

#include "common/keys.hpp"
#include "common/parameters.hpp"

namespace infall::solver {

StepConfig read_step_config(Parameters& p) {
  StepConfig step;
  const auto factor = [&](const char* key, double& value, const char* help) {
    value = p.number(key, Dimension::none, value, Range::between(1e-4, 1), help);
  };
  factor(keys::courant, step.courant, "The most of a cell that a signal may cross in a step");
  factor(keys::gravity_step, step.gravity, "The longest step, over sqrt(cell size / acceleration)");
  factor("step.sink_speed", step.sink_speed,
         "The most of half a cell that a sink may cross in a step");
  step.per_level = p.flag(keys::per_level, step.per_level,
                          "Whether each level of the mesh takes its own time step");
  step.most_substeps =
      p.integer("step.most_substeps", step.most_substeps, Range::between(1, 1 << 20),
                "With step.per_level, all levels meet, and the histories get a row, after this "
                "many steps of the finest level at most");
  return step;
}

}  // namespace infall::solver
