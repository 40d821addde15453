#include "solver/core/accounts.hpp"

#include <fmt/core.h>

#include "solver/core/numerical_failure.hpp"

namespace infall::solver {

void begin_step(RunState& state, const Diagnostics& diagnostics, double limit, double min_step,
                const std::string& refusals, std::optional<double> stride) {
  if (const double step = diagnostics.longest_step;
      step < min_step || state.time + step == state.time)
    fail_for_short_step(step, diagnostics.limiting_place, refusals);
  const double longest = stride.value_or(diagnostics.longest_step), left = limit - state.time;
  // Two equal steps rather than a long one and a sliver.
  state.dt = left <= longest ? left : std::min(longest, left / 2);
  state.time = left <= longest ? limit : state.time + state.dt;
  ++state.step;
}

void fail_for_short_step(double step, const Vec3& place, const std::string& refusals) {
  throw NumericalFailure(
      fmt::format("the time step has collapsed to {:g} s, below run.min_step, near {}. {}", step,
                  describe_place(place), refusals));
}

void enter_first_sinks(RunState& state, const std::vector<Sink>& sinks) {
  state.sinks = sinks;
  for (Sink& sink : state.sinks) sink.id = ++state.last_sink_id;
}

}  // namespace infall::solver
