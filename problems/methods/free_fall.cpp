// A uniform sphere of unit density with next to no pressure, in a unit cube. Inside it the exact
// flow is linear in space, so what is left of the error comes from coupling gravity in time.
#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/free_fall.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::methods {

struct FreeFall {
  static constexpr double radius = 0.45;

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;

struct Exact {
  double radius, density;
  double contraction;  ///< −v / r

  explicit Exact(double time) {
    const double fall = reference::free_fall_time(1);
    const double shrunk = reference::free_fall_radius(time / fall).value;
    radius = FreeFall::radius * shrunk;
    density = std::pow(shrunk, -3);
    contraction = 0.5 * constants::pi / fall * std::sqrt(1 / shrunk - 1) / shrunk;
  }
};

/// Relative, over the inner half of the radius, which the smeared edge has not reached.
struct Errors {
  double density, velocity;  ///< mean magnitudes
  double largest_density;
  double mass, contraction;  ///< errors of the mean density and the mean −v / r
};

Errors errors_of(const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  const Exact exact(snapshot.time());
  Errors errors{};
  double volume = 0, speed = 0, mass = 0, inflow = 0, inertia = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    if (norm(cell.centre) > 0.5 * exact.radius) return;
    const double dv = cell.size * cell.size * cell.size;
    const double excess = std::abs(cell.density / exact.density - 1);
    volume += dv;
    mass += cell.density * dv;
    inflow -= dot(cell.centre, cell.velocity) * dv;
    inertia += dot(cell.centre, cell.centre) * dv;
    speed += exact.contraction * norm(cell.centre) * dv;
    errors.density += excess * dv;
    errors.velocity += norm(cell.velocity + exact.contraction * cell.centre) * dv;
    errors.largest_density = std::max(errors.largest_density, excess);
  });
  return {errors.density / volume, errors.velocity / speed, errors.largest_density,
          std::abs(mass / volume / exact.density - 1),
          std::abs(inflow / inertia / exact.contraction - 1)};
}

}  // namespace

solver::Setup FreeFall::set_up(Parameters& p) const {
  refuse_sph(p, tests_the_mesh);
  const double fall = reference::free_fall_time(1);
  p.define_unit("tff", Dimension::time, fall);
  p.suggest(keys::end_time, "0.8 tff");
  p.suggest(keys::box_size, Vec3{1, 1, 1});
  const double c2 = std::pow(1e-3 * radius / fall, 2), thin = 1e-6;
  solver::Setup setup;
  setup.cloud_radius = radius;
  setup.gas = uniform_sphere({}, radius, {1, {}, c2}, {thin, {}, thin * c2});
  return setup;
}

std::vector<cli::Companion> FreeFall::companions(const Parameters& resolved) const {
  // The step that gravity allows goes as √Δx, and must double with the cell.
  cli::Companion coarse = coarse_companion(resolved);
  coarse.assignments.push_back(
      fmt::format("step.gravity={}", std::sqrt(2.0) * resolved.stored_number(keys::gravity_step)));
  return {coarse};
}

cli::Verdict FreeFall::check(const RunFolder& run) const {
  const Errors fine = errors_of(run);
  const auto check_error = [&](const std::string& name, double error) {
    return check_at_most({"relative " + name + " error",
                          "The mean magnitude over the inner half of the radius. Twice the "
                          "density's on 96 cells a side, scaled by its order of 1.4",
                          "The closed form for a uniform sphere without pressure"},
                         error, 0.005 * std::pow(96 * run.base_cell_size(), 1.4));
  };
  cli::Verdict verdict{
      {check_error("density", fine.density), check_error("velocity", fine.velocity)},
      {{.name = "largest relative density error",
        .value = fine.largest_density,
        .text = "Cells beside a plane where the flow reverses err at first order in the step."}}};
  if (!has_companions(run)) return verdict;
  const Errors coarse = errors_of(companion(run, "coarse"));
  verdict.checks.push_back(
      check_second_order("order of the contraction rate", coarse.contraction, fine.contraction));
  verdict.checks.push_back(known_failure(
      check_second_order("order of the density error", coarse.density, fine.density),
      "Cells beside a plane where the flow reverses err at first order, so the order nears 2 only "
      "once few cells lie there: it is 0.9, 1.4 and 1.9 with 64, 96 and 128 cells a side",
      0.7));
  verdict.checks.push_back(
      known_failure(check_second_order("order of the mean density", coarse.mass, fine.mass),
                    "The error at those planes and that of the step have opposite signs, so the "
                    "order of their sum "
                    "scatters: it is 2.2, 1.9 and 1.5 on the same meshes",
                    1.2));
  return verdict;
}

Figure FreeFall::figure(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const Exact exact(snapshot.time());
  const double fall = reference::free_fall_time(1), edge = exact.radius;
  const Axis x{.label = "x [cm]", .min = -1.5 * edge, .max = 1.5 * edge};
  const Band checked{-0.5 * edge, 0.5 * edge, "checked"};
  Panel history{.x = {.label = "Time [t_{ff}]"},
                .y = {.label = "Largest density [g cm^{-3}]", .log = true},
                .series = {{"Infall", scaled(run.history().column("time"), 1 / fall),
                            run.history().column("max_density"), Style::points},
                           exact_curve(0, snapshot.time() / fall,
                                       [&](double t) { return Exact(t * fall).density; })}};
  Panel density{
      .x = x,
      .y = {.label = "Density [g cm^{-3}]"},
      .series = {along_line(
                     snapshot, 0, {}, [](const Cell& cell) { return cell.density; }, "Infall"),
                 {"Exact",
                  {-edge, -edge, edge, edge},
                  {0, exact.density, exact.density, 0},
                  Style::line,
                  colour::black}},
      .bands = {checked}};
  const double speed = exact.contraction * edge * fall;
  Panel velocity{.x = x,
                 .y = {.label = "Velocity [cm / t_{ff}]"},
                 .series = {along_line(
                                snapshot, 0, {},
                                [&](const Cell& cell) { return cell.velocity.x * fall; }, "Infall"),
                            {"Exact", {-edge, edge}, {speed, -speed}, Style::line, colour::black}},
                 .bands = {checked}};
  add_residuals(history);
  add_residuals(density, {Residual::percent, checked.from, checked.to});
  add_residuals(velocity, {Residual::percent_of_peak, checked.from, checked.to});
  Figure figure{"Collapse without pressure", 2, {density, velocity, history}};
  if (!has_companions(run)) return figure;
  const Errors fine = errors_of(run), coarse = errors_of(companion(run, "coarse"));
  figure.panels.push_back(
      convergence_panel(run,
                        {{"Mean density", coarse.mass, fine.mass},
                         {"Contraction rate", coarse.contraction, fine.contraction},
                         {"Density, cell by cell", coarse.density, fine.density}},
                        2));
  return figure;
}

void add_free_fall(cli::Cases& cases) {
  cases.add("free-fall", [](Parameters&) { return FreeFall(); });
}

}  // namespace infall::problems::methods
