#pragma once

#include "solver/amr/mesh/state.hpp"

namespace infall::solver {

/// Levels that step apart feel each other's gravity at different moments, so their impulses cancel
/// only to second order in time. This takes the remainder out at the end of a step, by one change
/// of velocity for all gas and sinks, which alters no relative motion.
///
/// It does not hide forces that fail to balance: the momentum that is left is what the net force at
/// the two ends of the step gives, as it is with one step for all levels.
class MomentumBalance {
 public:
  /// Collective.
  explicit MomentumBalance(const State& state) : first_(totals_of(state)) {}

  /// Gives the state the momentum that it should have, if gravity has given it `impulse` in the
  /// `dt` since this was made. Collective.
  void restore(State& state, const Vec3& impulse, double dt) const;

 private:
  struct Totals {
    Vec3 force;
    double mass;
  };
  static Totals totals_of(const State& state);

  Totals first_;
};

}  // namespace infall::solver
