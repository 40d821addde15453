#include "solver/amr/momentum_balance.hpp"

#include "solver/amr/gas/kick.hpp"
#include "solver/amr/poisson/self_gravity.hpp"

namespace infall::solver {

MomentumBalance::Totals MomentumBalance::totals_of(const State& state) {
  const NetForce gas = net_force(state.mesh);
  const double dx = state.mesh.domain().cell_size(0), volume = dx * dx * dx;
  Totals totals{volume * gas.force, volume * gas.density};
  for (const Sink& sink : state.sinks) {
    totals.force += sink.mass * sink.gas_acceleration;
    totals.mass += sink.mass;
  }
  return totals;
}

void MomentumBalance::restore(State& state, const Vec3& impulse, double dt) const {
  const Totals last = totals_of(state);
  const Vec3 change = (0.5 * dt * (first_.force + last.force) - impulse) / last.mass;
  for (Sink& sink : state.sinks) sink.velocity += change;
  const bool total_energy = state.mesh.stores_total_energy();
  state.mesh.for_each_block([&](Block& block, int) {
    kick_block(block, total_energy, [change](int a, int) { return simd::Pack(change[a]); });
  });
}

}  // namespace infall::solver
