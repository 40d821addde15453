#include "problems/accretion/bondi.hpp"

#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/accretion/limits.hpp"
#include "problems/accretion/problem.hpp"
#include "problems/shared/measures.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::accretion {
namespace {

using namespace verify;
constexpr const char* source = "Bondi (1952)";

/// From beyond any recipe's reach to where the wall's sound has not come.
RadialProfile profile_of(const Bondi& bondi, const RunFolder& run, double inner_cells) {
  const Snapshot snapshot = final_snapshot(run);
  const double outer = 0.8 * bondi.scene.sound_speed * bondi.duration;
  return radial_profile(
      snapshot, last_place(bondi.scene, run), bondi.scene.bulk_velocity,
      logarithmic_edges(inner_cells * bondi.scene.cell(), outer, inner_cells < 1 ? 24 : 8));
}

/// A sonic point within two cells of the sink's edge feels the jump there.
bool is_marginal(double sonic_cells) { return sonic_cells > 2.5 && sonic_cells < 5; }

double density_error(const Bondi& bondi, const RunFolder& run) {
  const RadialProfile profile = profile_of(bondi, run, 6);
  std::vector<double> errors = profile.density;
  for (std::size_t i = 0; i < errors.size(); ++i)
    errors[i] =
        errors[i] / (bondi.scene.density *
                     bondi.flow.at(profile.radius[i] / bondi.scene.bondi_radius()).density) -
        1;
  return largest_magnitude(errors);
}

}  // namespace

Bondi::Bondi(Parameters& p, double crossings)
    : scene(p, 10),
      gamma(read_gamma(p)),
      flow(gamma),
      tolerance(p.number(
          "checks.rate_tolerance", Dimension::none,
          scene.is_sharp && !is_marginal(flow.sonic_radius() * scene.bondi_cells) ? 0.02 : 0.05,
          Range::positive(), "The relative error allowed in the accretion rate")),
      duration(crossings * std::max(scene.bondi_cells, 10.0) * scene.cell_time()) {}

double Bondi::exact_rate() const {
  return 4 * constants::pi * flow.lambda() * scene.density * std::pow(scene.bondi_radius(), 2) *
         scene.sound_speed;
}

solver::Setup Bondi::set_up(Parameters& p, double room) const {
  const double pressure = scene.density * scene.sound_speed * scene.sound_speed / gamma;
  // The walls hold the gas at its state far away, and their sound must not arrive.
  solver::Setup setup = scene.set_up(p, duration, 2.5 * scene.sound_speed * duration + room, gamma,
                                     {scene.density, {}, pressure});
  scene.fill(setup, [*this, pressure](const Vec3& x) {
    // The cusp is cut off within every sink.
    const double r = std::max(norm(x), 2 * scene.cell());
    const reference::BondiPoint point = flow.at(r / scene.bondi_radius());
    return solver::GasState{scene.density * point.density, -scene.sound_speed * point.speed / r * x,
                            pressure * std::pow(point.density, gamma)};
  });
  return setup;
}

cli::Verdict Bondi::check(const RunFolder& run) const {
  cli::Verdict verdict;
  verdict.add(
      {"accretion rate [g/s]",
       "The mean over the run's second half. Infall's mesh errs by under 1%, or by 2% if the "
       "sonic point lies at the sink's edge",
       source},
      [&](const Claim& claim) {
        return with_limit_of_recipe(
            check_relative(claim, late_rate(scene, run, duration), exact_rate(), tolerance),
            exact_rate(), run, scene, gamma, 0);
      });
  if (verdict.checks.back().passed || run.foreign() != nullptr) {
    verdict.add(
        {"density profile, largest error",
         "In shells from six cells outward, at the end. Our own is only checked with the right "
         "rate",
         source},
        [&](const Claim& claim) { return check_at_most(claim, density_error(*this, run), 0.03); });
  }
  verdict.notes = {{"lambda", flow.lambda()},
                   {"sonic radius [cells]", flow.sonic_radius() * scene.bondi_cells}};
  return verdict;
}

Panel Bondi::rate_panel() const {
  const double end = duration * scene.sound_speed / scene.bondi_radius();
  return {.x = {.label = "Time [r_{B} / c]", .min = 0, .max = end},
          .y = {.label = "Accretion rate / Bondi's"},
          .series = {{"Bondi (1952)", {0, end}, {1, 1}, Style::dashed, colour::black}},
          .bands = {{end / 2, end, "Checked window"}}};
}

Series Bondi::rate_of(const RunFolder& run, const std::string& label) const {
  return rate_series(scene, run, scene.bondi_radius() / scene.sound_speed, exact_rate(), label);
}

Figure Bondi::figure(const RunFolder& run) const {
  Figure figure{fmt::format("Bondi's flow with γ = {:.4g}, and r_{{B}} = {:g} cells", gamma,
                            scene.bondi_cells),
                1,
                {rate_panel()}};
  figure.panels[0].series.push_back(rate_of(run, run.code()));
  if (!has_final_snapshot(run)) return figure;
  const RadialProfile profile = profile_of(*this, run, 0.9);
  const std::vector<double> x = scaled(profile.radius, 1 / scene.bondi_radius());
  const auto add = [&](const Axis& y, const std::vector<double>& found,
                       double reference::BondiPoint::*exact) {
    Series curve{.label = "Exact",
                 .x = logarithmic_edges(x.front(), x.back(), 200),
                 .colour = colour::black};
    for (const double r : curve.x) curve.y.push_back(flow.at(r).*exact);
    figure.panels.push_back(
        {.x = {.label = "Radius [r_{B}]", .log = true},
         .y = y,
         .series = {{run.code(), x, found, Style::points}, curve},
         .markers = {{run.config().stored_number(keys::accretion_radius) / scene.bondi_radius(),
                      "r_{acc}"}}});
    add_residuals(figure.panels.back(), {.from = 1.3 * figure.panels.back().markers[0].x});
  };
  add({.label = "Density / that far away", .log = true}, scaled(profile.density, 1 / scene.density),
      &reference::BondiPoint::density);
  add({.label = "Inward speed / c", .log = true},
      scaled(profile.radial_velocity, -1 / scene.sound_speed), &reference::BondiPoint::speed);
  figure.columns = 3;
  return figure;
}

void add_bondi(cli::Cases& cases) { cases.add<Bondi>("bondi"); }

}  // namespace infall::problems::accretion
