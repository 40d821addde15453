#include "solver/amr/gas/forecast.hpp"

namespace infall::solver {

using simd::Pack;

void forecast(Profiles& cells, const EquationOfState& eos, bool is_magnetised, const Lead& lead,
              double cell_size) {
  constexpr int rho = field::density, v = field::momentum, heat = field::thermal, psi = 3;
  const Profiles::Gas q = cells.gas;
  const Profiles::Field b = cells.field;
  const Thermodynamics gas = thermodynamics(eos.kind, eos, q[rho], q[heat], 0);
  const Pack volume = 1 / q[rho];
  // The pressure follows the heat and, on a polytrope, the density too.
  const Pack by_heat = gas.pressure / q[heat];
  const Pack by_density = eos.is_ideal() ? 0 : (gas.exponent - 1) * gas.pressure * volume;
  const double compression = eos.is_ideal() ? eos.gamma : 1;
  const double per_slope = 4 / cell_size;
  for (int a = 0; a < 3; ++a) {
    const double time = per_slope * (lead.whole + lead.swept[a]);
    const Profiles::Gas& d = cells.gas_slopes[a];
    for (int f = 0; f < field::gas_count; ++f) cells.gas[f] -= time * q[v + a] * d[f];
    cells.gas[rho] -= time * q[rho] * d[v + a];
    cells.gas[heat] -= time * compression * q[heat] * d[v + a];
    cells.gas[v + a] += (lead.whole + lead.kick) * cells.acceleration[a] -
                        time * volume * (by_heat * d[heat] + by_density * d[rho]);
    if (!is_magnetised) continue;
    const Profiles::Field& db = cells.field_slopes[a];
    for (int f = 0; f <= psi; ++f) cells.field[f] -= time * q[v + a] * db[f];
    for (const int c : across(a)) {
      cells.field[c] -= time * (b[c] * d[v + a] - b[a] * d[v + c]);
      cells.gas[v + c] += time * volume * b[a] * db[c];
      cells.gas[v + a] -= time * volume * b[c] * db[c];
    }
    if (!lead.cleans) continue;
    // Over whole steps the three parts of the divergence cancel, which these slopes would not do.
    const Pack speed_squared =
        (gas.exponent * gas.pressure + (b[0] * b[0] + (b[1] * b[1] + b[2] * b[2]))) * volume;
    cells.field[psi] -= per_slope * lead.swept[a] * speed_squared * db[a];
    cells.field[a] -= time * db[psi];
  }
  for (const int f : {rho, heat}) cells.gas[f] = simd::greater(cells.gas[f], 0.25 * q[f]);
}

}  // namespace infall::solver
