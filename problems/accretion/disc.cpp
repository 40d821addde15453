// An isothermal disc in exact equilibrium around a point mass. It has no viscosity, so all that its
// sink takes is numerical.

#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/accretion/limits.hpp"
#include "problems/accretion/problem.hpp"
#include "problems/accretion/scene.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/measures.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::accretion {
namespace {

using namespace verify;
using constants::G;
using constants::pi;

/// Lengths are in the disc's radius R, speeds in c, and densities in `problem.density`.
struct Profile {
  double depth;  ///< G M / (R c²)
  static constexpr double floor = 1e-8;

  /// Where the pressure alone holds the gas up, and rotation ends.
  double edge() const {
    double s = std::cbrt(depth / 2);
    for (int round = 0; round < 50; ++round) s = std::cbrt(depth / 2 - 0.75 * s);
    return s;
  }
  /// The plane's density goes as s^(−3/2) exp(−s²), so the column is flat near the centre.
  double density(double s, double z) const {
    const double inner = std::min(s, edge_);
    return std::pow(inner, -1.5) *
           std::exp(-inner * inner + depth * (1 / std::hypot(s, z) - 1 / inner));
  }
  double speed(double s) const { return std::sqrt(std::max(depth / s - 1.5 - 2 * s * s, 0.0)); }
  /// Within twice the radius in height.
  double mass() const {
    constexpr int n = 400;
    double sum = 0;
    for (int i = 0; i < n; ++i) {
      const double s = (i + 0.5) / n * edge_, height = std::min(8 * s * std::sqrt(s / depth), 2.0);
      for (int k = 0; k < n; ++k)
        sum += 4 * pi * s * density(s, (k + 0.5) / n * height) * height * edge_ / (n * n);
    }
    return sum;
  }

  double edge_ = edge();
};

struct Disc {
  explicit Disc(Parameters& p)
      : aspect_ratio(p.number("problem.aspect_ratio", Dimension::none, 0.2,
                              Range::between(0.1, 0.25),
                              "The disc's scale height over its radius, at that radius")),
        scene(p, 16 / (aspect_ratio * aspect_ratio), 1e-5 / std::pow(aspect_ratio, 6)),
        profile{1 / (aspect_ratio * aspect_ratio)} {}

  double aspect_ratio;
  Scene scene;
  Profile profile;

  double radius() const { return scene.bondi_radius() / profile.depth; }
  double period() const { return 2 * pi * std::sqrt(std::pow(radius(), 3) / (G * scene.mass)); }
  double disc_mass() const { return profile.mass() * scene.density * std::pow(radius(), 3); }

  solver::Setup set_up(Parameters& p) const {
    const double c = scene.sound_speed;
    const auto gas = [*this, c, unit = radius()](const Vec3& x) {
      const double s = std::max(std::hypot(x.x, x.y) / unit, 1e-6);
      const double own = profile.density(s, x.z / unit),
                   density = scene.density * (own + Profile::floor);
      // The rotation follows the pull of the plane at every height, which is exact for isothermal
      // gas.
      const double spin = own / (own + Profile::floor) * profile.speed(s) * c / (s * unit);
      return solver::GasState{density, cross({0, 0, spin}, x), density * c * c};
    };
    solver::Setup setup = scene.set_up(p, period(), 3.9 * radius(), 1, gas({4 * radius(), 0, 0}));
    scene.fill(setup, gas);
    return setup;
  }

  std::vector<cli::Companion> companions(const Parameters& resolved) const {
    cli::Companion coarse = coarse_companion(resolved);
    for (const auto& [key, factor] : {std::pair{keys::sink_cells, 0.5},
                                      {keys::accretion_radius, 2.0},
                                      {keys::softening_radius, 2.0}})
      coarse.assignments.push_back(fmt::format("{}={}", key, factor * resolved.stored_number(key)));
    return {coarse};
  }

  double accreted_share(const RunFolder& run) const {
    const double gain =
        interpolate(sink_of(scene, run).time, gained(scene, run), period() * (1 - 1e-9), missing);
    if (std::isnan(gain))
      throw InputError(
          fmt::format("the sink's history does not cover one orbit, of {:.4g} s", period()));
    return gain / disc_mass();
  }

  ProblemScales scales() const { return {.length = radius(), .time = period()}; }

  cli::Verdict check(const RunFolder& run) const {
    cli::Verdict verdict;
    const double cells = radius() / scene.cell();
    verdict.add({"accreted share of the disc",
                 "In one orbit at the disc's radius. Half as much again as the greediest recipe "
                 "takes, which falls as the cell to the power 1.5",
                 "An inviscid disc in equilibrium"},
                [&](const Claim& claim) {
                  return check_at_most(claim, accreted_share(run), 0.1 * std::pow(16 / cells, 1.5));
                });
    if (run.foreign() != nullptr && std::isnan(verdict.checks.back().measured)) return verdict;
    const SinkTrack& sink = run.sink(0);
    if (gained(scene, run).back() == 0) {
      verdict.notes = {{.name = "not checked: the spin", .text = "The sink took nothing."}};
      return verdict;
    }
    verdict.add({"spin / that of a circular orbit",
                 "Per mass accreted, over that at the accretion radius. Softening and numerical "
                 "viscosity lower it",
                 "Conservation of angular momentum"},
                [&](const Claim& claim) {
                  require_spins(run);
                  const double circular = std::sqrt(
                      G * scene.mass * run.config().stored_number(keys::accretion_radius));
                  return check_absolute(claim,
                                        (sink.spin.back().z - sink.spin.front().z) /
                                            gained(scene, run).back() / circular,
                                        0.6, 0.5);
                });
    verdict.add({"change of angular momentum",
                 "Relative, with the spin and what has left the box. A Cartesian mesh conserves it "
                 "only to its truncation error",
                 "Conservation"},
                [&](const Claim& claim) {
                  return check_at_most(claim,
                                       largest_magnitude(budget_change(run, "lz")) /
                                           run.history().column("lz").front(),
                                       0.02 * std::pow(16 / cells, 1.2));
                });
    if (run.foreign() != nullptr) return verdict;
    verdict.notes = {{"spin / the disc's angular momentum",
                      sink.spin.back().z / run.history().column("lz").front()}};
    if (!has_companions(run)) return verdict;
    verdict.add({"order of the accreted share",
                 "It must fall. The order nears 2 once the sink is a small part of the disc",
                 "A run with half the cells"},
                [&](const Claim& claim) {
                  return check_at_least(
                      claim, order(accreted_share(companion(run, "coarse")), accreted_share(run)),
                      cells < 30 ? 0.3 : 0.8);
                });
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    const auto growth = [&](const RunFolder& folder, const std::string& label) {
      return Series{label, scaled(folder.sink(0).time, 1 / period()),
                    scaled(gained(scene, folder), 1 / disc_mass())};
    };
    Panel accreted{.x = {.label = "Time [orbits at R]", .min = 0},
                   .y = {.label = "Accreted share of the disc", .min = 0},
                   .series = {growth(run, run.code())}};
    const std::string title =
        fmt::format("A disc whose radius R spans {:.3g} cells", radius() / scene.cell());
    if (!has_final_snapshot(run)) return {title, 1, {accreted}};
    if (has_companions(run))
      accreted.series.push_back(growth(companion(run, "coarse"), "Half the cells"));
    Figure figure{title, 3, {accreted}};
    for (const int normal : {2, 1}) {
      figure.panels.push_back(density_slice(scene, run, normal, 2, radius(), "R"));
      figure.panels.back().colour_bar.min = 1e-3;
    }
    return figure;
  }
};

}  // namespace

void add_disc(cli::Cases& cases) { cases.add<Disc>("disc"); }

}  // namespace infall::problems::accretion
