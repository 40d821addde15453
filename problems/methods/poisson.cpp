// Gravity alone. Gas at rest under uniform pressure takes one tiny step, so its velocity over the
// time is the very force that the solver applies, at level boundaries and walls too.
#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/mode.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/free_fall.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::methods {

struct Poisson {
  /// ρ = (1 − r²/R²)², smooth enough for the largest error to be of second order, in a unit cube.
  static Poisson sphere(Parameters& parameters);
  /// ρ = 1 + cos(k·x + 1) / 2, in a periodic box that is not a cube.
  static Poisson mode();

  Vec3 box;
  std::function<double(const Vec3&)> density, potential;
  std::function<Vec3(const Vec3&)> acceleration;
  double largest_acceleration, largest_potential;
  /// Centred differences of the exact potential err by (Δx / this)² of the largest acceleration.
  double error_length;
  double potential_share;  ///< of the force's tolerance, which the potential is allowed
  Vec3 shown;              ///< a point on the figure's line and plane

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using constants::G;
using constants::pi;

CellValue force_error(const Poisson& poisson, double time) {
  return [&poisson, time](const Cell& cell) {
    return norm(cell.velocity / time - poisson.acceleration(cell.centre)) /
           poisson.largest_acceleration;
  };
}

Norms force_errors(const Poisson& poisson, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  return norms(snapshot, force_error(poisson, snapshot.time()));
}

double potential_error(const Poisson& poisson, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  const auto error = [&](const Cell& cell) {
    return cell.potential - poisson.potential(cell.centre);
  };
  return norms(snapshot, error).largest / poisson.largest_potential;
}

}  // namespace

Poisson Poisson::sphere(Parameters& p) {
  const double radius = p.number("problem.radius", Dimension::length, 0.3, Range::positive(),
                                 "The sphere's radius; the box's side is 1 cm");
  const Vec3 centre =
      p.vector("problem.offset", Dimension::length, {}, Range::any(), "The sphere's centre");
  if (std::max({std::abs(centre.x), std::abs(centre.y), std::abs(centre.z)}) + radius >
      0.5 + 1e-12) {
    throw InputError(
        "problem.offset and problem.radius put part of the sphere outside the box, which ends at "
        "0.5 cm");
  }
  // With s = r²/R², the mass within r is 4π r³ times this.
  const auto mean_density = [](double s) {
    return s < 1 ? 1.0 / 3 - 0.4 * s + s * s / 7 : 8 / (105 * s * std::sqrt(s));
  };
  const auto square = [=](const Vec3& x) {
    return dot(x - centre, x - centre) / (radius * radius);
  };
  const double depth = 4 * pi * G * radius * radius;

  Poisson poisson{};
  poisson.box = {1, 1, 1};
  // The solver needs some gas everywhere.
  poisson.density = [=](const Vec3& x) {
    return std::pow(std::max(1 - square(x), 0.0), 2) + 1e-10;
  };
  poisson.potential = [=](const Vec3& x) {
    const double s = square(x);
    return depth * (s < 1 ? (s - 1) / 6 - s * s / 10 + s * s * s / 42 : -s * mean_density(s));
  };
  poisson.acceleration = [=](const Vec3& x) {
    return -4 * pi * G * mean_density(square(x)) * (x - centre);
  };
  // The acceleration peaks at r = 0.607 R, and its second derivative at 0.847 of 4πG / R.
  const double peak = 0.607 * mean_density(0.607 * 0.607);
  poisson.largest_acceleration = 4 * pi * G * radius * peak;
  poisson.largest_potential = depth / 6;
  poisson.error_length = radius * std::sqrt(6 * peak / 0.847);
  poisson.potential_share = 0.25;
  poisson.shown = centre;
  return poisson;
}

Poisson Poisson::mode() {
  constexpr Mode wave{{1, 0.5, 0.5}};
  const Vec3 k = wave.wave_vector();
  const double depth = 0.5 * 4 * pi * G / dot(k, k);
  Poisson poisson{};
  poisson.box = wave.box;
  poisson.density = [=](const Vec3& x) { return 1 + 0.5 * wave.at(x).real(); };
  poisson.potential = [=](const Vec3& x) { return -depth * wave.at(x).real(); };
  poisson.acceleration = [=](const Vec3& x) { return -depth * wave.at(x).imag() * k; };
  poisson.largest_acceleration = depth * norm(k);
  poisson.largest_potential = depth;
  poisson.error_length = std::sqrt(6.0) / k.y;
  poisson.potential_share = 0.5;
  // Below a face in y and above one in z, so that cells of any size on the line share one phase.
  poisson.shown = 0.25 * wave.box - Vec3{0, 1e-6, 0};
  return poisson;
}

solver::Setup Poisson::set_up(Parameters& p) const {
  refuse_sph(p, tests_the_mesh);
  // So short, and so cold, that not even the thinnest gas feels anything but gravity.
  p.suggest(keys::end_time, 1e-9 * reference::free_fall_time(1));
  constexpr double pressure = 1e-30;
  p.suggest(keys::box_size, box);
  solver::Setup setup;
  setup.gas = [*this](const Vec3& centre, double size) {
    return solver::cell_mean(
        [&](const Vec3& x) {
          return solver::GasState{density(x), {}, pressure};
        },
        centre, size, 2);
  };
  setup.always_refined = in_upper_octant;
  return setup;
}

std::vector<cli::Companion> Poisson::companions(const Parameters& resolved) const {
  return {coarse_companion(resolved)};
}

cli::Verdict Poisson::check(const RunFolder& run) const {
  const Norms fine = force_errors(*this, run);
  const double potential_fine = potential_error(*this, run);
  const double limit = 2 * std::pow(run.base_cell_size() / error_length, 2);
  const auto check_error = [&](const std::string& name, double error, double share) {
    return check_at_most(
        {"largest " + name + " error / peak",
         "Twice the error of centred differences of the exact potential on the base grid: the "
         "Laplacian and the cell means of the density add as much again at most. The potential has "
         "no error of differencing, and is allowed a share of that",
         "The closed form"},
        error, share * limit);
  };
  cli::Verdict verdict{{check_error("force", fine.largest, 1),
                        check_error("potential", potential_fine, potential_share)},
                       {{"mean force error / peak", fine.mean}}};
  if (has_companions(run)) {
    const RunFolder coarse_run = companion(run, "coarse");
    const Norms coarse = force_errors(*this, coarse_run);
    for (const Check& check :
         {check_second_order("order of the mean force error", coarse.mean, fine.mean),
          check_second_order("order of the largest force error", coarse.largest, fine.largest)})
      add_order(run, static_cast<int>(2 * box.x / box.y), check, verdict);
    verdict.notes.push_back({"order of the largest potential error",
                             order(potential_error(*this, coarse_run), potential_fine)});
  }
  add_level_boundary_check(run, verdict);
  return verdict;
}

Figure Poisson::figure(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const double time = snapshot.time();
  const auto cut = [&](const std::string& label, const CellValue& found, const CellValue& exact) {
    // At the cells' centres, which shift sideways where the level changes.
    Series reference = along_line(snapshot, 0, shown, exact, "Exact");
    reference.style = Style::line;
    reference.colour = colour::black;
    Panel panel{.x = {.label = "x [cm]"},
                .y = {.label = label},
                .series = {along_line(snapshot, 0, shown, found, "Infall"), reference}};
    add_residuals(panel, {Residual::percent_of_peak});
    return panel;
  };
  const Panel force = cut(
      "Force along x / peak",
      [&](const Cell& cell) { return cell.velocity.x / time / largest_acceleration; },
      [&](const Cell& cell) { return acceleration(cell.centre).x / largest_acceleration; });
  const Panel well = cut(
      "Potential / peak", [&](const Cell& cell) { return cell.potential / largest_potential; },
      [&](const Cell& cell) { return potential(cell.centre) / largest_potential; });
  const bool is_refined = run.config().stored_number(keys::levels) > 0;
  const Panel map{.title = fmt::format("z = {:.3g} cm{}", shown.z,
                                       is_refined ? "; refined where x, y, z > 0" : ""),
                  .x = {.label = "x [cm]"},
                  .y = {.label = "y [cm]"},
                  .equal_aspect = true,
                  .image = slice(snapshot, shown.z, force_error(*this, time)),
                  .colour_bar = {.label = "Force error / peak", .min = 0}};
  Figure figure{"Gravity against the closed form", 2, {force, well, map}};
  if (!has_companions(run)) return figure;
  const Norms fine = force_errors(*this, run),
              coarse = force_errors(*this, companion(run, "coarse"));
  figure.panels.push_back(convergence_panel(
      run, {{"Largest", coarse.largest, fine.largest}, {"Mean", coarse.mean, fine.mean}}, 2));
  return figure;
}

void add_poisson(cli::Cases& cases) {
  cases.add("poisson-sphere", Poisson::sphere);
  cases.add("poisson-face", Poisson::sphere);
  cases.add("poisson-mode", [](Parameters&) { return Poisson::mode(); });
}

}  // namespace infall::problems::methods
