#include "problems/shared/budgets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/keys.hpp"
#include "problems/shared/grading.hpp"
#include "verify/measures/periodic.hpp"

namespace infall::problems {

using namespace verify;

bool counts_outflow(const verify::RunFolder& run) { return run.history().has("boundary_px"); }

std::vector<double> budget_change(const verify::RunFolder& run, const std::string& column) {
  std::vector<double> inside = run.history().column(column);
  if (run.foreign() != nullptr) {
    if (!run.sinks().empty()) require_velocities(run);
    if (column.starts_with('l')) require_spins(run);
    std::erase_if(inside, [](double total) { return std::isnan(total); });
    if (inside.size() < 2) throw Unsupported("needs gas at two times within the sinks' history");
  }
  std::vector<double> change = counts_outflow(run) ? run.history().column("boundary_" + column)
                                                   : std::vector<double>(inside.size());
  for (std::size_t row = 0; row < change.size(); ++row) change[row] += inside[row] - inside[0];
  return change;
}

double largest_change(const RunFolder& run, char quantity) {
  std::vector<double> changes;
  for (const char axis : {'x', 'y', 'z'})
    changes.push_back(largest_magnitude(budget_change(run, {quantity, axis})));
  return largest_magnitude(changes);
}

std::vector<double> total_energy(const RunFolder& run) {
  const Table& history = run.history();
  std::vector<double> total = history.column("kinetic_energy");
  for (const char* name :
       {"thermal_energy", "potential_energy", "magnetic_energy", "boundary_energy"}) {
    for (std::size_t row = 0; row < total.size() && history.has(name); ++row)
      total[row] += history.column(name)[row];
  }
  for (std::size_t row = 0; row < total.size() && history.has("driving_energy"); ++row)
    total[row] -= history.column("driving_energy")[row];
  return total;
}

void check_momentum(const RunFolder& run, double scale, cli::Verdict& verdict) {
  constexpr const char* name = "change of momentum / (M v_ff)";
  if (run.foreign() != nullptr) {
    return verdict.add(
        {name, "Between the snapshots. Thin gas flows through the open box, uncounted",
         "Conservation"},
        [&](const Claim& claim) {
          return check_at_most(claim, largest_change(run, 'p') / scale, 0.03);
        });
  }
  const Parameters& config = run.config();
  const char* exemption = config.stored_flag(keys::frozen)
                              ? "frozen gas pulls sinks, and is not pulled"
                          : !counts_outflow(run) && run.history().has("magnetic_energy")
                              ? "the field ties the cloud to the outside"
                              : nullptr;
  if (exemption != nullptr)
    return verdict.notes.push_back({name, largest_change(run, 'p') / scale, missing,
                                    fmt::format("not checked, as {}", exemption)});
  const auto [tolerance, reason] = [&]() -> std::pair<double, const char*> {
    if (run.uses_sph())
      return {6e-3,
              "The tree's forces, and those between particles on different steps, are equal and "
              "opposite only to a few parts in a thousand"};
    if (!counts_outflow(run))
      return {0.03, "The hot gas, which has 3% of the mass, flows through the open box"};
    if (config.stored_text(keys::gas_force) == "cic")
      return {0.03, "An interpolated force on a sink is not opposite to its pull on the gas"};
    if (config.stored_number(keys::levels) == 0 && config.stored_flag(keys::self_gravity))
      return {1e-3, "With what has left the box. Only the Poisson solver's residual can change it"};
    return {1e-11, "With what has left the box. All forces balance, so only round-off remains"};
  }();
  verdict.add({name, reason, "Conservation"}, [&, limit = tolerance](const Claim& claim) {
    return check_at_most(claim, largest_change(run, 'p') / scale, limit);
  });
}

void check_angular_momentum(const RunFolder& run, double scale, double tolerance,
                            const std::string& why, cli::Verdict& verdict) {
  constexpr const char* name = "change of angular momentum / (M R v_ff)";
  const auto turning = [&] { return largest_change(run, 'l') / scale; };
  if (run.foreign() != nullptr) {
    return verdict.add(
        {name, "Between the snapshots, with the spins. What leaves the box is not counted",
         "Conservation"},
        [&](const Claim& claim) { return check_at_most(claim, turning(), tolerance); });
  }
  const bool is_periodic = periods_of(run.config()) != Vec3{};
  if (!counts_outflow(run) || is_periodic || run.config().stored_flag(keys::frozen)) return;
  if (!run.uses_sph() && run.config().stored_text(keys::gas_force) == "cic")
    tolerance = std::max(tolerance, 0.03);
  verdict.add({name,
               "With the spins and what has left the box. Neither a Cartesian mesh nor a tree "
               "conserves it exactly; " +
                   why,
               "Conservation"},
              [&](const Claim& claim) { return check_at_most(claim, turning(), tolerance); });
}

void check_energy(const RunFolder& run, double tolerance, cli::Verdict& verdict) {
  if (run.foreign() != nullptr || run.config().stored_text(keys::equation_of_state) != "ideal" ||
      !run.history().has("boundary_energy") || run.config().stored_flag(keys::frozen))
    return;
  constexpr const char* name = "change of energy / |W|";
  // Gas that falls into a sink is taken to radiate its heat and its motion.
  const std::vector<double>& in_sinks = run.history().column("sink_mass");
  const auto rows =
      std::ranges::find_if(in_sinks, [&](double mass) { return mass != in_sinks[0]; }) -
      in_sinks.begin();
  const double depth =
      largest_magnitude(std::span(run.history().column("potential_energy")).first(rows));
  if (rows < 2 || depth == 0) {
    return verdict.notes.push_back(
        {.name = name,
         .text = depth == 0 ? "not checked, as there is no gravity"
                            : "not checked, as a sink takes gas from the first step on"});
  }
  // The tree has no trend of the potential to extrapolate, and its forces err by more.
  if (!run.uses_sph() && run.config().stored_text(keys::gravity_solver) == "tree") tolerance *= 4;
  verdict.add(
      {name,
       fmt::format("The largest before any gas goes into a sink, with what has left the box, over "
                   "the deepest potential energy. {}",
                   run.uses_sph()
                       ? "The forces leave out that softening changes with the density"
                       : "Regridding changes W, and the potential is extrapolated over a step"),
       "Conservation"},
      [&](const Claim& claim) {
        std::vector<double> change = total_energy(run);
        change.resize(rows);
        const double first = change.front();
        for (double& value : change) value -= first;
        return check_at_most(claim, largest_magnitude(change) / depth, tolerance);
      });
}

}  // namespace infall::problems
