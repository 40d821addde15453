// Evrard's (1988) cold sphere. It falls, bounces at the centre and drives a shock outward, so
// potential energy turns into motion and then into heat.

#include "reference/evrard.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/measures.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::methods {
namespace {

using namespace verify;
using constants::G;
using constants::pi;
using reference::EvrardCollapse;
using reference::EvrardEnergies;

constexpr double mass = constants::solar_mass, radius = 1e17;
constexpr double energy_unit = G * mass * mass / radius,
                 density_unit = mass / (radius * radius * radius);
double speed_unit() { return std::sqrt(G * mass / radius); }
double time_unit() { return radius / speed_unit(); }

struct Kind {
  const char* name;
  double EvrardEnergies::*exact;
  double on_mesh, in_sph;  ///< the tolerances at the quick preset
};
constexpr std::array<Kind, 3> kinds{{{"kinetic", &EvrardEnergies::kinetic, 0.015, 0.06},
                                     {"thermal", &EvrardEnergies::thermal, 0.06, 0.2},
                                     {"potential", &EvrardEnergies::potential, 0.06, 0.2}}};

/// A run and its reference, in units of G = M = R = 1.
struct Comparison {
  std::vector<double> time;
  EvrardCollapse exact;
  RadialProfile profile;
  const RunFolder& run;

  explicit Comparison(const RunFolder& folder)
      : time(scaled(folder.history().column("time"), 1 / time_unit())),
        exact(
            std::min(final_snapshot(folder).time() * (1 / time_unit()), EvrardCollapse::max_time)),
        profile(radial_profile(final_snapshot(folder), {}, {},
                               logarithmic_edges(0.02 * radius, radius, 40))),
        run(folder) {
    for (double& t : time) t = std::min(t, EvrardCollapse::max_time);
  }

  std::vector<double> found(const Kind& kind) const {
    return scaled(run.history().column(fmt::format("{}_energy", kind.name)), 1 / energy_unit);
  }
  std::vector<double> expected(const Kind& kind) const {
    std::vector<double> values = time;
    for (double& value : values) value = exact.energies(value).*kind.exact;
    return values;
  }
  /// Until a thousandth of the gas has left the box, which the reference does not have.
  double energy_error(const Kind& kind) const {
    std::vector<double> errors = found(kind);
    std::ranges::transform(errors, expected(kind), errors.begin(), std::minus());
    const std::vector<double>& lost = run.history().column("boundary_mass");
    errors.resize(std::ranges::find_if(lost, [](double m) { return m > 1e-3 * mass; }) -
                  lost.begin());
    return largest_magnitude(errors) / largest_magnitude(expected(kinds[2]));
  }
  double mass_error() const {
    std::vector<double> errors = scaled(profile.enclosed_mass, 1 / mass);
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] -= exact.at(profile.edges[i + 1] / radius).enclosed_mass;
    return largest_magnitude(errors);
  }
};

struct Evrard {
  solver::Setup set_up(Parameters& p) const {
    p.define_unit("tdyn", Dimension::time, time_unit());
    p.suggest(keys::end_time, "1.2 tdyn");
    p.suggest(keys::box_size, 2.5 * radius * Vec3{1, 1, 1});
    const auto at_rest = [](double density) {
      return solver::GasState{density * density_unit,
                              {},
                              2.0 / 3 * 0.05 * density * energy_unit / (radius * radius * radius)};
    };
    const auto state_at = [=](const Vec3& x) {
      const double r = std::max(norm(x) / radius, 1e-6);
      return at_rest((r < 1 ? 1 / r : 1e-5) / (2 * pi));
    };
    solver::Setup setup;
    setup.cloud_radius = radius;
    setup.foci = {{}};
    setup.gas = [=](const Vec3& centre, double size) {
      return norm(centre) < 3 * size ? solver::cell_mean(state_at, centre, size, 8)
                                     : solver::cell_mean_of_sphere(state_at, centre, size, radius);
    };
    return setup;
  }

  std::vector<cli::Companion> companions(const Parameters& resolved) const {
    const double particles = resolved.stored_number(keys::particles);
    if (!uses_sph(resolved) || particles < 8000) return {};
    return {{"coarse", {fmt::format("{}={:.0f}", keys::particles, particles / 8)}}};
  }

  cli::Verdict check(const RunFolder& run) const {
    if (run.config().stored_number(keys::end_time) >
        EvrardCollapse::max_time * time_unit() * (1 + 1e-12))
      throw InputError("the reference ends at run.end_time = 3 tdyn");
    const Comparison both(run);
    // 1 at the quick preset. The shock is of first order, and the smooth flow of second.
    const double coarseness =
        run.uses_sph()
            ? std::cbrt(1e4 / run.history().column("cells").front())
            : std::max(32 * run.base_cell_size(), 128 * run.finest_cell_size()) / (2.5 * radius);
    const char* const source = "A converged spherical Lagrangian calculation";
    const char* const law =
        "Under three times the error at this resolution, which falls at first order";
    cli::Verdict verdict;
    for (const Kind& kind : kinds) {
      verdict.checks.push_back(check_at_most(
          {fmt::format("error of the {} energy / |W|", kind.name),
           fmt::format("The largest at any time. {}", law), source},
          both.energy_error(kind), (run.uses_sph() ? kind.in_sph : kind.on_mesh) * coarseness));
    }
    verdict.checks.push_back(
        check_at_most({"error of the enclosed mass / cloud",
                       fmt::format("The largest at any radius, at the end. {}", law), source},
                      both.mass_error(), (run.uses_sph() ? 0.06 : 0.02) * coarseness));
    verdict.notes = {{"error of the reference's energies", both.exact.energy_error()}};
    check_energy(run, run.uses_sph() ? 5e-3 * std::max(coarseness, 1.0) : 2e-3 * coarseness,
                 verdict);
    if (!has_companions(run) || companions(run.config()).empty()) return verdict;
    const RunFolder coarse = companion(run, "coarse");
    verdict.checks.push_back(check_at_least(
        {"order of the thermal energy's error",
         "In the smoothing length. The viscosity heats the falling gas early, at first order",
         "A run with an eighth of the particles"},
        order(Comparison(coarse).energy_error(kinds[1]), both.energy_error(kinds[1])), 0.8));
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    const Comparison both(run);
    const Axis time{.label = "Time [(R^{3} / GM)^{1/2}]", .min = 0};
    Panel energies{.x = time, .y = {.label = "Energy [GM^{2} / R]"}};
    for (const Kind& kind : kinds) {
      const int shade = static_cast<int>(energies.series.size() / 2);
      energies.series.push_back({kind.name, both.time, both.found(kind), Style::line, shade});
      energies.series.push_back({shade == 2 ? "1D reference" : "", both.time, both.expected(kind),
                                 Style::dashed, colour::black,
                                 std::string("1D reference: ") + kind.name});
      add_residuals(energies, energies.series.size() - 2, energies.series.back(),
                    {Residual::percent_of_peak});
    }
    std::vector<double> change = scaled(total_energy(run), 1 / energy_unit);
    const double first = change.front();
    for (double& value : change) value -= first;
    const Panel budget{.x = time,
                       .y = {.label = "Change of the total energy [GM^{2} / R]"},
                       .series = {{.x = both.time, .y = change, .name = run.code()}}};

    const auto cut = [&](const Axis& y, const std::vector<double>& found,
                         double reference::EvrardPoint::*exact) {
      Series curve{
          .label = "1D reference", .x = logarithmic_edges(0.02, 1, 300), .colour = colour::black};
      for (const double r : curve.x) curve.y.push_back(both.exact.at(r).*exact);
      Panel panel{
          .x = {.label = "Radius [R], at the end", .log = true},
          .y = y,
          .series = {{run.code(), scaled(both.profile.radius, 1 / radius), found, Style::points},
                     curve}};
      // Further out the gas thins to nothing, and the mesh has its own.
      add_residuals(panel,
                    {.kind = y.log ? Residual::percent : Residual::percent_of_peak, .to = 0.7});
      return panel;
    };
    return {"Evrard's collapse",
            2,
            {energies, budget,
             cut({.label = "Density [M / R^{3}]", .log = true, .min = 1e-3},
                 scaled(both.profile.density, 1 / density_unit), &reference::EvrardPoint::density),
             cut({.label = "Radial velocity [(GM / R)^{1/2}]"},
                 scaled(both.profile.radial_velocity, 1 / speed_unit()),
                 &reference::EvrardPoint::velocity)}};
  }
};

}  // namespace

void add_evrard(cli::Cases& cases) {
  cases.add("evrard", [](Parameters&) { return Evrard(); });
}

}  // namespace infall::problems::methods
