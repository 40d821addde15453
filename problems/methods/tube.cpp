// Shock tubes of unit length, whose two states meet at the centre.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/riemann.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::methods {

struct Tube {
  static Tube sod(Parameters& parameters);
  static Tube isothermal_shock(Parameters& parameters);

  reference::GasState left, right;
  double gamma;  ///< 1 if isothermal
  int axis;
  bool has_refined_layer;

  /// The shock enters the refined layer, leaves it, and ends on a cell face of every mesh, so that
  /// its place within a cell does not disturb the measured order.
  static constexpr double layer_start = 0.125, layer_end = 0.25, shock_end = 0.375;
  reference::RiemannSolution solution() const { return {left, right, gamma}; }

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using reference::GasState;
using Quantity = double (*)(const GasState&);
constexpr Quantity density = [](const GasState& gas) { return gas.density; };
constexpr Quantity momentum = [](const GasState& gas) { return gas.density * gas.velocity; };
constexpr Quantity pressure = [](const GasState& gas) { return gas.pressure; };
constexpr std::array<Quantity, 3> quantities{density, momentum, pressure};

Tube read_tube(Parameters& p, const GasState& left, const GasState& right, double gamma) {
  const std::string axis = p.choice("problem.axis", "x", {"x", "y", "z"}, "The tube's direction");
  if (uses_sph(p)) p.without_effect("problem.refined_layer", "run.method is \"sph\"");
  return {left, right, gamma, axis[0] - 'x',
          p.flag("problem.refined_layer", true,
                 "Whether a layer in the shock's way stays on the finest level") &&
              !uses_sph(p)};
}

CellValue in_cell(Quantity quantity, int axis) {
  return [=](const Cell& cell) {
    return quantity({cell.density, cell.velocity[axis], cell.pressure});
  };
}

Series profile(const RunFolder& run, int axis, Quantity quantity, const std::string& label = "") {
  return along_line(final_snapshot(run), axis, {}, in_cell(quantity, axis), label);
}

/// A figure has no room for every particle.
Series thinned(const Series& all) {
  Series some{.label = all.label, .style = all.style};
  for (std::size_t i = 0; i < all.x.size(); i += 1 + all.x.size() / 4000) {
    some.x.push_back(all.x[i]);
    some.y.push_back(all.y[i]);
  }
  return some;
}

Series exact_profile(const Tube& tube, double time, Quantity quantity) {
  const auto solution = tube.solution();
  return exact_curve(-0.5, 0.5, [&](double x) { return quantity(solution.at(x / time)); });
}

/// Both are lengths: integrals of the error along the tube, over the exact total variation.
struct Errors {
  double spread = 0;  ///< ∫|error| dx
  double shift = 0;   ///< the largest |∫error dx| from the tube's start to any point
};

Errors errors_of(const Tube& tube, const RunFolder& run, Quantity quantity) {
  const Snapshot snapshot = final_snapshot(run);
  const double time = snapshot.time();
  if (!(time > 0)) return {missing, missing};
  const auto solution = tube.solution();
  const TubeErrors errors = tube_errors(snapshot, tube.axis, in_cell(quantity, tube.axis),
                                        [&](double x) { return quantity(solution.at(x / time)); });
  return {errors.spread / errors.variation, errors.shift / errors.variation};
}

Errors worst_errors(const Tube& tube, const RunFolder& run, double unit) {
  std::array<double, 3> spreads{}, shifts{};
  for (std::size_t q = 0; q < 3; ++q) {
    const Errors errors = errors_of(tube, run, quantities[q]);
    spreads[q] = errors.spread / unit;
    shifts[q] = errors.shift / unit;
  }
  return {largest_magnitude(spreads), largest_magnitude(shifts)};
}

constexpr const char* source =
    "The exact Riemann solution, for the worst of density, momentum and pressure";

/// A sum over some tens of neighbours errs by up to a percent as the flow strains their lattice,
/// whatever their distance. Over the tube's unit length that is an error of this many cm.
constexpr double kernel_error = 0.01;

void add_particle_errors(const Tube& tube, const RunFolder& run, cli::Verdict& verdict) {
  const double h =
      0.5 * norms(final_snapshot(run), [](const Cell& cell) { return cell.reach; }).largest;
  const double allowed = std::max(h, kernel_error);
  const Errors worst = worst_errors(tube, run, 1);
  verdict.checks.push_back(check_at_most(
      {"shift [cm]",
       "The largest running integral of the error, over the total variation. A jump may be out of "
       "place by the thinnest gas's h, or by 1% of the tube, as a kernel's sum errs by up to 1%",
       source},
      worst.shift, allowed));
  verdict.checks.push_back(check_at_most(
      {"L1 error [cm]",
       "Over the total variation. A jump spread evenly over a kernel's diameter gives h", source},
      worst.spread, allowed));
  if (!has_companions(run)) return;
  const double fine = errors_of(tube, run, density).spread,
               coarse = errors_of(tube, companion(run, "coarse"), density).spread;
  verdict.checks.push_back(check_at_most(
      {"density's L1 error at h = 0 [cm]",
       "Extrapolated at first order from a run with twice the h. Only the error of a kernel's sum "
       "may remain, which does not fall while the number of neighbours stays",
       "The width of a captured discontinuity"},
      std::abs(2 * fine - coarse), kernel_error));
  verdict.notes.push_back({.name = "order of the density's L1 error",
                           .value = order(coarse, fine),
                           .text = "1 until the error nears that at h = 0"});
}

void add_errors(const std::string& suffix, const Tube& tube, const RunFolder& run,
                cli::Verdict& verdict) {
  const Errors worst = worst_errors(tube, run, run.base_cell_size());
  // A strong isothermal shock settles ahead of its exact place, by a distance that goes with the
  // cell size.
  const bool sheds_pulses = tube.gamma == 1;
  verdict.checks.push_back(check_at_most(
      {"shift" + suffix + " [base cells]",
       "The largest running integral of the error, over the total variation. A jump "
       "that is one cell out of place gives 1, and one spread evenly over two cells a quarter",
       source},
      worst.shift, sheds_pulses ? 1 : 0.25));
  verdict.checks.push_back(check_at_most(
      {"L1 error" + suffix + " [base cells]",
       sheds_pulses
           ? "Over the total variation. The shock may lead by a cell. The mass for that leaves a "
             "pulse of the same size behind, and each of two level boundaries one of half the size"
           : "Over the total variation. A jump spread evenly over four cells gives 1",
       source},
      worst.spread, sheds_pulses ? 3 : 1));
}

Check check_axes(const Tube& tube, const RunFolder& run) {
  std::vector<double> differences;
  for (const Quantity quantity : quantities) {
    const std::vector<double> own = profile(run, tube.axis, quantity).y;
    const double scale = largest_magnitude(own);
    for (const int axis : {(tube.axis + 1) % 3, (tube.axis + 2) % 3}) {
      const auto other = profile(companion(run, "along-" + axis_name(axis)), axis, quantity).y;
      if (other.size() != own.size()) throw InputError("the tubes' meshes differ");
      for (std::size_t i = 0; i < own.size(); ++i)
        differences.push_back((other[i] - own[i]) / scale);
    }
  }
  return check_at_most(
      {"difference between axes",
       "The sweeps across a tube change nothing, so only round-off remains", "Symmetry"},
      largest_magnitude(differences), 1e-10);
}

Check check_shock_followed(const Tube& tube, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  const double shock = tube.solution().right_front() * snapshot.time();
  std::vector<double> sizes;
  snapshot.for_each_cell([&](const Cell& cell) {
    if (std::abs(cell.centre[tube.axis] - shock) < run.base_cell_size()) sizes.push_back(cell.size);
  });
  return check_absolute({"level at the shock, adaptive",
                         "Refinement on shocks must keep it on the finest level", "mesh.levels"},
                        std::round(std::log2(run.base_cell_size() / largest_magnitude(sizes))),
                        run.config().stored_number(keys::levels), 0);
}

}  // namespace

Tube Tube::sod(Parameters& p) {
  const double gamma =
      p.number("problem.gamma", Dimension::none, 1.4, Range::above(1),
               "The adiabatic index of the exact solution, and by default of the gas");
  return read_tube(p, {1, 0, 1}, {0.125, 0, 0.1}, gamma);
}

Tube Tube::isothermal_shock(Parameters& p) {
  const double mach =
      p.number("problem.mach", Dimension::none, 10, Range::between(1.5, 1000),
               "The shock's speed through the gas ahead, over the sound speed of 1 cm/s");
  // The gas ahead streams in. Were it at rest, the shock would cross the tube having swept up about
  // one cell of dense gas, and its profile would never settle.
  constexpr double speed = 2;
  return read_tube(p, {mach * mach, speed - 1 / mach, mach * mach}, {1, speed - mach, 1}, 1);
}

solver::Setup Tube::set_up(Parameters& p) const {
  p.suggest(keys::end_time, shock_end / solution().right_front());
  p.suggest(keys::box_size, tube_box(p, axis));
  if (gamma > 1) p.suggest(keys::gamma, gamma);
  if (uses_sph(p)) {
    for (const int across : {axis + 1, axis + 2}) p.suggest(keys::boundary(across), "periodic");
    // Five particles across the thinner gas, so that no kernel there meets its own periodic copy.
    const double width = tube_box(p, 0).y, contrast = left.density / right.density;
    p.suggest(keys::particles, std::ceil(125 * 0.5 * (contrast + 1) / width));
  }
  solver::Setup setup;
  setup.gas = [*this](const Vec3& centre, double) {
    const reference::GasState& side = centre[axis] < 0 ? left : right;
    solver::GasState gas{side.density, {}, side.pressure};
    gas.velocity[axis] = side.velocity;
    return gas;
  };
  setup.always_refined = [*this](const solver::Box& block) {
    const double middle = block.centre()[axis];
    return has_refined_layer && middle > layer_start && middle < layer_end;
  };
  return setup;
}

std::vector<cli::Companion> Tube::companions(const Parameters& resolved) const {
  std::vector<cli::Companion> all = tube_companions(resolved, axis);
  if (uses_sph(resolved)) {
    all.front().assignments.push_back(
        fmt::format("sph.particles={:.0f}", resolved.stored_number(keys::particles) / 2));
    return {all.front()};
  }
  all.push_back({"adaptive", {"problem.refined_layer=false", "refinement.shocks=true"}});
  return all;
}

cli::Verdict Tube::check(const RunFolder& run) const {
  cli::Verdict verdict;
  if (run.uses_sph()) {
    add_particle_errors(*this, run, verdict);
    return verdict;
  }
  add_errors("", *this, run, verdict);
  if (has_refined_layer) add_level_boundary_check(run, verdict);
  if (!has_companions(run)) return verdict;
  const RunFolder adaptive = companion(run, "adaptive");
  add_errors(", adaptive", *this, adaptive, verdict);
  const Claim convergence{
      "order of the density's L1 error",
      "A shock converges at first order, and a contact that parabolas carry at 3/4",
      "The width of a captured discontinuity"};
  const double found = order(errors_of(*this, companion(run, "coarse"), density).spread,
                             errors_of(*this, run, density).spread);
  add_order(run, has_refined_layer ? static_cast<int>(1 / layer_start) : 1,
            check_at_least(convergence, found, 0.75), verdict);
  verdict.checks.push_back(check_axes(*this, run));
  verdict.checks.push_back(check_shock_followed(*this, adaptive));
  return verdict;
}

Figure Tube::figure(const RunFolder& run) const {
  const double time = final_snapshot(run).time();
  const std::array<const char*, 3> labels{"Density [g cm^{-3}]", "Momentum [g cm^{-2} s^{-1}]",
                                          "Pressure [dyn cm^{-2}]"};
  Figure figure{
      fmt::format("{} at t = {:.3g} s", gamma == 1 ? "Isothermal shock" : "Sod's tube", time), 2};
  for (std::size_t q = 0; q < 3; ++q) {
    Panel panel{.x = {.label = axis_name(axis) + " [cm]"}, .y = {.label = labels[q]}};
    panel.series = {
        thinned(profile(run, axis, quantities[q], run.uses_sph() ? "Infall, SPH" : "Infall")),
        exact_profile(*this, time, quantities[q])};
    add_residuals(panel, {Residual::percent_of_peak});
    if (has_refined_layer) panel.bands = {{layer_start, layer_end, "refined"}};
    figure.panels.push_back(panel);
  }
  if (!has_companions(run)) return figure;
  const Errors fine = errors_of(*this, run, density),
               coarse = errors_of(*this, companion(run, "coarse"), density);
  figure.panels.push_back(
      convergence_panel(run,
                        {{"L1 error of density [cm]", coarse.spread, fine.spread},
                         {"Shift [cm]", coarse.shift, fine.shift}},
                        1));
  return figure;
}

void add_tubes(cli::Cases& cases) {
  cases.add("sod", Tube::sod);
  cases.add("isothermal-shock", Tube::isothermal_shock);
}

}  // namespace infall::problems::methods
