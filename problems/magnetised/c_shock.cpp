// An isothermal shock at rest that starts as the jump of ideal MHD, and relaxes under ambipolar
// diffusion to a steady C-type profile (Mac Low et al. 1995).
#include <fmt/core.h>

#include <array>

#include "common/error.hpp"
#include "common/keys.hpp"
#include "problems/magnetised/field.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/bisect.hpp"
#include "reference/c_shock.hpp"
#include "solver/core/field_config.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::magnetised {

struct CShock {
  explicit CShock(Parameters& parameters);

  double density, sound_speed, mach, alfven_mach, angle;
  int least_cells;

  /// The solution for a run's `field.*` keys.
  struct Steady {
    reference::CShock profile;
    double length;  ///< its unit, in cm

    /// The geometric mean of the shortest e-folding lengths of density and field, in cm.
    double steepest_scale() const;
  };
  Steady steady(const Parameters& resolved) const;
  double speed() const { return mach * sound_speed; }
  /// In cgs.
  reference::CShockPoint scaled(const reference::CShockPoint& point) const;

  solver::Setup set_up(Parameters& parameters) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using reference::CShockPoint;

struct Quantity {
  const char *name, *label;
  double (*of)(const CShockPoint&);
};
constexpr std::array<Quantity, 4> quantities{
    {{"density", "Density [g cm^{-3}]", [](const CShockPoint& gas) { return gas.density; }},
     {"transverse field", "B_{y} [G]", [](const CShockPoint& gas) { return gas.field.y; }},
     {"velocity", "v_{x} [cm s^{-1}]", [](const CShockPoint& gas) { return gas.velocity.x; }},
     {"transverse velocity", "v_{y} [cm s^{-1}]",
      [](const CShockPoint& gas) { return gas.velocity.y; }}}};

CShockPoint gas_in(const Cell& cell) { return {cell.density, cell.velocity, cell.magnetic_field}; }

/// An open face does not hold the gas behind the shock, so what the start sheds leaves the shock
/// creeping for good. This is its speed along the tube, by the conservation of mass across it.
double drift_of(const CShock& shock, const Snapshot& snapshot) {
  const auto rise = [&](const CellValue& value) {
    const std::vector<double> line = along_line(snapshot, 0, {}, value, "").y;
    return line.back() - line.front();
  };
  const double drift = rise([](const Cell& cell) { return cell.density * cell.velocity.x; }) /
                       rise([](const Cell& cell) { return cell.density; });
  // More is no creep, and must show as an error.
  return std::abs(drift) < 0.01 * shock.speed() ? drift : 0;
}

/// The same gas, as a shock with that drift meets it.
CShock met_at(double drift, const CShock& shock, const Parameters& config) {
  CShock met = shock;
  met.mach *= 1 - drift / shock.speed();
  met.alfven_mach *= 1 - drift / shock.speed();
  try {
    met.steady(config);
  } catch (const InputError&) {
    return shock;  // It was on the very edge of the C-type shocks.
  }
  return met;
}

/// The steady solution, with the place and the speed at which the run's shock has settled.
class Settled {
 public:
  Settled(const CShock& shock, const RunFolder& run)
      : snapshot(final_snapshot(run)),
        shock_(met_at(drift_of(shock, snapshot), shock, run.config())),
        steady_(shock_.steady(run.config())) {
    drift = shock.speed() - shock_.speed();
    // There it holds as much transverse field as the run does.
    const double held =
        norms(snapshot, [](const Cell& cell) { return cell.magnetic_field.y; }).mean;
    const Box& box = snapshot.box();
    place = reference::bisect(
        [&](double trial) {
          constexpr int samples = 4000;
          double mean = 0;
          for (int i = 0; i < samples; ++i)
            mean += at(std::lerp(box.low.x, box.high.x, (i + 0.5) / samples) - trial).field.y;
          return held - mean / samples;
        },
        box.low.x, box.high.x);
  }

  Snapshot snapshot;
  double place, drift;

  double thickness() const { return steady_.profile.thickness() * steady_.length; }
  double exact(const Quantity& quantity, double x) const { return quantity.of(at(x - place)); }

  /// Against the exact mean over the cell. The transverse velocity may vanish, so it is held
  /// against the local speed.
  double error(const Quantity& quantity, const Cell& cell) const {
    const double offset = cell.size / std::sqrt(12);
    const double mean =
        (exact(quantity, cell.centre.x - offset) + exact(quantity, cell.centre.x + offset)) / 2;
    const bool is_last = &quantity == &quantities.back();
    return (quantity.of(gas_in(cell)) - mean) /
           (is_last ? norm(at(cell.centre.x - place).velocity) : mean);
  }

 private:
  CShockPoint at(double x) const {
    CShockPoint gas = shock_.scaled(steady_.profile.at(x / steady_.length));
    gas.velocity.x += drift;
    return gas;
  }

  CShock shock_;
  CShock::Steady steady_;
};

}  // namespace

CShock::CShock(Parameters& p)
    : density(p.number("problem.density", Dimension::density, 1e-19, Range::positive(),
                       "The density ahead of the shock")),
      sound_speed(p.number("problem.sound_speed", Dimension::velocity, 2e4, Range::positive(),
                           "The isothermal sound speed")),
      mach(p.number("problem.mach", Dimension::none, 50, Range::between(1.01, 1e4),
                    "The shock's speed over the sound speed")),
      alfven_mach(p.number("problem.alfven_mach", Dimension::none, 5, Range::between(1, 100),
                           "The shock's speed over the Alfven speed ahead of it")),
      angle(p.number("problem.angle", Dimension::angle, 45, Range::between(1, 90),
                     "From the flow to the field ahead of the shock")),
      least_cells(p.integer("problem.least_cells", 96, Range::between(16, 4096),
                            "The default of mesh.base_cells for a C-shock; a steep one gets up to "
                            "three times as many")) {}

double CShock::Steady::steepest_scale() const {
  constexpr int samples = 1000;
  const double front = profile.position(1e-3),
               step = (profile.position(1 - 1e-3) - front) / samples;
  double density_rise = 0, field_rise = 0;
  for (int i = 0; i < samples; ++i) {
    const CShockPoint a = profile.at(front + i * step), b = profile.at(front + (i + 1) * step);
    density_rise = std::max(density_rise, std::log(b.density / a.density));
    field_rise = std::max(field_rise, std::log(b.field.y / a.field.y));
  }
  return length * step / std::sqrt(density_rise * field_rise);
}

CShock::Steady CShock::steady(const Parameters& resolved) const {
  return {reference::CShock({mach, alfven_mach, angle, resolved.stored_number(keys::ion_exponent)}),
          speed() / alfven_mach / collision_rate(resolved, density)};
}

CShockPoint CShock::scaled(const CShockPoint& point) const {
  return {density * point.density, speed() * point.velocity,
          field_of(speed() / alfven_mach, density) * point.field};
}

solver::Setup CShock::set_up(Parameters& p) const {
  solver::read_field_config(p, true);  // The box follows the shock's thickness.
  p.without_effect(keys::cleaning, plane_flow);
  const Steady solution = steady(p);
  const auto& [profile, length] = solution;
  const auto ahead = scaled(profile.upstream()), behind = scaled(profile.downstream());
  // An open face takes up whatever reaches it, so the field must rise by next to nothing there.
  const double front = length * profile.position(1e-5), back = length * profile.position(1 - 1e-3);
  const double side = 1.4 * (back - front), jump = -(front + back) / 2;
  // Seven cells to the steepest scale give an error of 1%, and 96 have that for fourteen scales.
  const double more = std::clamp(side / (14 * solution.steepest_scale()), 1.0, 3.0);
  const int cells = 16 * static_cast<int>(std::ceil(more * least_cells / 16));
  p.suggest(keys::base_cells, cells);
  if (p.stored_number(keys::base_cells) != cells)
    p.without_effect("problem.least_cells", "mesh.base_cells overrides it");
  p.suggest(keys::box_size, side * tube_box(p, 0));
  p.suggest(keys::end_time, 2 * side / behind.velocity.x);
  solver::Setup setup;
  setup.sound_speed = sound_speed;
  setup.gas = [=, c = sound_speed](const Vec3& centre, double) {
    const auto& gas = centre.x < jump ? ahead : behind;
    return solver::GasState{gas.density, gas.velocity, gas.density * c * c};
  };
  setup.magnetic_field = [=](const Vec3& centre, double) {
    return (centre.x < jump ? ahead : behind).field;
  };
  return setup;
}

cli::Verdict CShock::check(const RunFolder& run) const {
  const Settled settled(*this, run);
  cli::Verdict verdict;
  for (const Quantity& quantity : quantities) {
    const auto error = [&](const Cell& cell) { return settled.error(quantity, cell); };
    verdict.checks.push_back(check_at_most(
        {fmt::format("largest error of the {}", quantity.name),
         "Relative, in any cell, once the two shocks have the same place and speed. A "
         "stronger or more nearly parallel shock needs more mesh.base_cells",
         "The steady equations, solved on CVODE"},
        norms(settled.snapshot, error).largest, 0.02));
  }
  add_planar_divergence_check(run, verdict);
  verdict.notes = {{"thickness [base cells]", settled.thickness() / run.base_cell_size(), missing,
                    "of the exact shock, from 10% to 90% of the field's rise"},
                   {"place / thickness", settled.place / settled.thickness(), missing,
                    "the shock moves as it sheds the waves of its start"},
                   {"drift / speed", settled.drift / speed(), missing,
                    "at which the open face leaves it; the solution allows for up to 1%"}};
  return verdict;
}

Figure CShock::figure(const RunFolder& run) const {
  const Settled settled(*this, run);
  const Box& box = settled.snapshot.box();
  const Axis x{.label = "x [pc]"};
  const auto in_parsecs = [](Series series) {
    series.x = verify::scaled(series.x, 1 / constants::parsec);
    return series;
  };
  Figure figure{fmt::format("C-shock at Mach {:g} and Alfvén Mach {:g}", mach, alfven_mach), 2};
  for (const Quantity& quantity : quantities) {
    const auto found = [&](const Cell& cell) { return quantity.of(gas_in(cell)); };
    const auto exact = [&](double at) { return settled.exact(quantity, at); };
    const auto error = [&](const Cell& cell) { return 100 * settled.error(quantity, cell); };
    figure.panels.push_back(
        {.x = x,
         .y = {.label = quantity.label},
         .series = {in_parsecs(along_line(settled.snapshot, 0, {}, found, "Infall")),
                    in_parsecs(exact_curve(box.low.x, box.high.x, exact))}});
    figure.panels.back().residuals = {
        {.label = "Error [%]"}, {in_parsecs(along_line(settled.snapshot, 0, {}, error, "Infall"))}};
  }
  return figure;
}

void add_c_shock(cli::Cases& cases) { cases.add<CShock>("c-shock"); }

}  // namespace infall::problems::magnetised
