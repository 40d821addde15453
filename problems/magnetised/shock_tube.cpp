// A magnetised shock tube of unit length, whose two states meet at the centre.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "common/keys.hpp"
#include "problems/magnetised/field.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/mhd_riemann.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::magnetised {

struct ShockTube {
  explicit ShockTube(Parameters& parameters);

  /// Their vectors' first components lie along the tube.
  reference::MagnetisedState left, right;
  double gamma;  ///< 1 if isothermal
  int axis;
  reference::MhdRiemannSolution solution;

  /// Three waves of the default tube enter this layer. The fastest front
  /// ends on a cell face of every mesh.
  static constexpr double layer_start = 0.125, layer_end = 0.25, front_end = 0.375;
  double duration() const;
  /// From the tube's components to the box's.
  Vec3 turned(const Vec3& vector) const;

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using reference::MagnetisedState;

constexpr std::array labels{"Density [g cm^{-3}]",
                            "Pressure [dyn cm^{-2}]",
                            "v_{∥} [cm s^{-1}]",
                            "v_{1} [cm s^{-1}]",
                            "v_{2} [cm s^{-1}]",
                            "B_{1} [G]",
                            "B_{2} [G]"};
using Values = std::array<double, labels.size()>;

Values values_of(const MagnetisedState& gas) {
  const auto& [density, v, pressure, b] = gas;
  return {density, pressure, v.x, v.y, v.z, b.y, b.z};
}

/// A natural size for each quantity.
Values scales_of(const ShockTube& tube) {
  double density = 0, pressure = 0;
  for (const MagnetisedState& gas : tube.solution.states()) {
    density = std::max(density, gas.density);
    pressure = std::max(pressure, gas.pressure + dot(gas.field, gas.field) / (8 * constants::pi));
  }
  const double speed = std::sqrt(pressure / density), field = field_of(speed, density);
  return {density, pressure, speed, speed, speed, field, field};
}

CellValue in_cell(std::size_t quantity, int axis) {
  const auto turned_back = [axis](const Vec3& v) {
    return Vec3{v[axis], v[(axis + 1) % 3], v[(axis + 2) % 3]};
  };
  return [=](const Cell& cell) {
    return values_of({cell.density, turned_back(cell.velocity), cell.pressure,
                      turned_back(cell.magnetic_field)})[quantity];
  };
}

auto exact(const ShockTube& tube, std::size_t quantity, double time) {
  return [=, &tube](double x) { return values_of(tube.solution.at(x / time))[quantity]; };
}

MagnetisedState read_state(Parameters& p, const std::string& side, const MagnetisedState& gas) {
  const std::string key = "problem." + side;
  const std::string where = fmt::format(" on the {} of the tube's centre", side);
  const std::string parts = where + ", along the tube and then across it";
  return {p.number(key + "_density", Dimension::density, gas.density, Range::positive(),
                   "The density" + where),
          p.vector(key + "_velocity", Dimension::velocity, gas.velocity, Range::any(),
                   "The velocity" + parts),
          p.number(key + "_pressure", Dimension::pressure, gas.pressure, Range::positive(),
                   "The gas's pressure" + where),
          p.vector(key + "_field", Dimension::magnetic_field, gas.field, Range::any(),
                   "The field" + parts)};
}

/// Lengths: integrals of the error along the tube over the total variation, for the worst quantity.
struct Errors {
  double spread, shift;
};

Errors errors_of(const ShockTube& tube, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  if (!(snapshot.time() > 0)) return {missing, missing};
  const Values scales = scales_of(tube);
  std::vector<TubeErrors> all;
  double max_variation = 0;
  for (std::size_t q = 0; q < labels.size(); ++q) {
    all.push_back(
        tube_errors(snapshot, tube.axis, in_cell(q, tube.axis), exact(tube, q, snapshot.time())));
    max_variation = std::max(max_variation, all[q].variation / scales[q]);
  }
  Values spreads{}, shifts{};
  for (std::size_t q = 0; q < labels.size(); ++q) {
    // A quantity that hardly changes is still stirred by the jumps in the others.
    const double variation = std::max(all[q].variation, max_variation * scales[q] / 4);
    spreads[q] = all[q].spread / variation;
    shifts[q] = all[q].shift / variation;
  }
  return {largest_magnitude(spreads), largest_magnitude(shifts)};
}

/// The nearer a rotation is to half a turn, the longer a scheme clings to a compound wave in its
/// place (Torrilhon 2002).
bool has_reversal(const ShockTube& tube) {
  const auto reverses = [&](int wave) {
    const Vec3 a = tube.solution.states()[wave].field, b = tube.solution.states()[wave + 1].field;
    return a.y * b.y + a.z * b.z < -0.7 * std::hypot(a.y, a.z) * std::hypot(b.y, b.z);
  };
  return reverses(1) || reverses(5);
}

Check check_axes(const ShockTube& tube, const RunFolder& run) {
  const Values scales = scales_of(tube);
  const Snapshot own = final_snapshot(run);
  std::vector<double> differences;
  for (const int axis : {(tube.axis + 1) % 3, (tube.axis + 2) % 3}) {
    const Snapshot other = final_snapshot(companion(run, "along-" + axis_name(axis)));
    for (std::size_t q = 0; q < labels.size(); ++q) {
      const auto a = along_line(own, tube.axis, {}, in_cell(q, tube.axis), "").y;
      const auto b = along_line(other, axis, {}, in_cell(q, axis), "").y;
      if (a.size() != b.size()) throw InputError("the tubes' meshes differ");
      for (std::size_t i = 0; i < a.size(); ++i) differences.push_back((a[i] - b[i]) / scales[q]);
    }
  }
  return check_at_most(
      {"difference between axes",
       "The sweeps across a tube change nothing, so only round-off remains", "Symmetry"},
      largest_magnitude(differences), 1e-10);
}

}  // namespace

// The default is tube 2a of Ryu & Jones (1995), which holds all seven waves.
ShockTube::ShockTube(Parameters& p)
    : left(read_state(p, "left", {1.08, {1.2, 0.01, 0.5}, 0.95, {2, 3.6, 2}})),
      right(read_state(p, "right", {1, {}, 1, {2, 4, 2}})),
      gamma(p.number("problem.gamma", Dimension::none, 5.0 / 3, Range::between(1, 3),
                     "The adiabatic index of the exact solution, and by default of the gas; 1 is "
                     "isothermal")),
      axis(p.choice("problem.axis", "x", {"x", "y", "z"}, "The tube's direction")[0] - 'x'),
      solution(left, right, gamma) {
  if (values_of(left) == values_of(right))
    throw InputError("problem.left_* and problem.right_* are the same, so no wave would form");
}

double ShockTube::duration() const {
  return front_end / std::max(-solution.waves().front().from, solution.waves().back().to);
}

Vec3 ShockTube::turned(const Vec3& vector) const {
  Vec3 in_box;
  for (int a = 0; a < 3; ++a) in_box[(axis + a) % 3] = vector[a];
  return in_box;
}

solver::Setup ShockTube::set_up(Parameters& p) const {
  p.without_effect(keys::cleaning, plane_flow);
  p.suggest(keys::end_time, duration());
  p.suggest(keys::box_size, tube_box(p, axis));
  p.suggest(keys::equation_of_state, gamma > 1 ? "ideal" : "isothermal");
  if (gamma > 1) p.suggest(keys::gamma, gamma);
  solver::Setup setup;
  setup.gas = [*this](const Vec3& centre, double) {
    const auto& side = centre[axis] < 0 ? left : right;
    return solver::GasState{side.density, turned(side.velocity), side.pressure};
  };
  setup.magnetic_field = [*this](const Vec3& centre, double) {
    return turned((centre[axis] < 0 ? left : right).field);
  };
  setup.always_refined = [*this](const solver::Box& block) {
    const double middle = block.centre()[axis];
    return middle > layer_start && middle < layer_end;
  };
  return setup;
}

std::vector<cli::Companion> ShockTube::companions(const Parameters& resolved) const {
  return tube_companions(resolved, axis);
}

cli::Verdict ShockTube::check(const RunFolder& run) const {
  const Errors errors = errors_of(*this, run);
  const std::string source = "The exact Riemann solution, for the worst of seven quantities";
  cli::Verdict verdict;
  verdict.checks = {
      check_at_most(
          {"shift [base cells]",
           "The largest running integral of the error, over the total variation. A jump "
           "that is one cell out of place gives 1, and one spread evenly over four cells 0.5",
           source},
          errors.shift / run.base_cell_size(), 0.5),
      check_at_most({"L1 error [base cells]",
                     "Over the total variation. Rotations and contacts do not steepen; a jump "
                     "spread evenly over six cells gives 1.5",
                     source},
                    errors.spread / run.base_cell_size(), 1.5)};
  if (has_companions(run)) {
    add_order(run, static_cast<int>(1 / layer_start),
              check_at_least(
                  {"order of the L1 error",
                   "A shock converges at first order, and a rotation or a contact that "
                   "a second-order scheme carries at 2/3",
                   "The width of a captured discontinuity"},
                  order(errors_of(*this, companion(run, "coarse")).spread, errors.spread), 2.0 / 3),
              verdict);
  }
  if (has_reversal(*this)) {
    for (const Check& check : std::exchange(verdict.checks, {})) {
      verdict.notes.push_back({check.name, check.measured, missing,
                               "Not checked: the field nearly reverses, and schemes then find a "
                               "compound wave in place of the regular solution."});
    }
  }
  if (has_companions(run)) verdict.checks.push_back(check_axes(*this, run));
  add_planar_divergence_check(run, verdict);
  add_level_boundary_check(run, verdict);
  add_fallback_notes(run, verdict);
  return verdict;
}

Figure ShockTube::figure(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  Figure figure{fmt::format("Magnetised shock tube at t = {:.3g} s", snapshot.time()), 3};
  for (std::size_t q = 0; q < labels.size(); ++q) {
    Panel panel{.x = {.label = axis_name(axis) + " [cm]"}, .y = {.label = labels[q]}};
    panel.series = {along_line(snapshot, axis, {}, in_cell(q, axis), "Infall"),
                    exact_curve(-0.5, 0.5, exact(*this, q, snapshot.time()))};
    add_residuals(panel, {Residual::percent_of_peak});
    for (Series& series : panel.series) {
      if (q > 0) std::swap(series.label, series.name);  // One legend serves all.
    }
    if (run.config().stored_number(keys::levels) > 0)
      panel.bands = {{layer_start, layer_end, q == 0 ? "refined" : ""}};
    figure.panels.push_back(panel);
  }
  if (!has_companions(run)) return figure;
  const Errors fine = errors_of(*this, run), coarse = errors_of(*this, companion(run, "coarse"));
  figure.panels.push_back(convergence_panel(
      run,
      {{"L1 error [cm]", coarse.spread, fine.spread}, {"Shift [cm]", coarse.shift, fine.shift}},
      1));
  return figure;
}

void add_shock_tube(cli::Cases& cases) { cases.add<ShockTube>("shock-tube"); }

}  // namespace infall::problems::magnetised
