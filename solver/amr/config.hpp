#pragma once

#include "solver/amr/refinement.hpp"
#include "solver/amr/sources/source_term.hpp"
#include "solver/core/field_config.hpp"
#include "solver/core/shared_config.hpp"

namespace infall::solver {

/// The factors of the step limits in Federrath et al. (2010), §2.5.
struct StepConfig {
  double courant = 0.8, gravity = 0.5, sink_speed = 0.5;
  bool per_level = false;
  int most_substeps = 32;
};

/// Declares and reads `step.*`.
StepConfig read_step_config(Parameters& parameters);

struct MeshConfig : SharedConfig {
  StepConfig step;
  RefinementConfig refinement;
  bool frozen_gas = false;
  FieldConfig field;
  SourceTerms sources;
};

}  // namespace infall::solver
