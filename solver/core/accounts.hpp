// The bookkeeping of a step, which the mesh and the particles share.
#pragma once

#include <optional>
#include <string>

#include "solver/core/diagnostics.hpp"
#include "solver/core/run_state.hpp"

namespace infall::solver {

/// Sets the clock to the end of the longest step that is allowed and does not pass `limit`.
/// `refusals` is for the message if that is below `min_step`. A step that is made of substeps has a
/// `stride` that it may take in place of the longest step.
void begin_step(RunState& state, const Diagnostics& diagnostics, double limit, double min_step,
                const std::string& refusals, std::optional<double> stride = {});
[[noreturn]] void fail_for_short_step(double step, const Vec3& place, const std::string& refusals);

/// Gives a set-up's sinks their ids.
void enter_first_sinks(RunState& state, const std::vector<Sink>& sinks);

}  // namespace infall::solver
