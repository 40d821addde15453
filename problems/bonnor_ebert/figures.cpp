#include <fmt/core.h>

#include "problems/bonnor_ebert/problem.hpp"
#include "problems/bonnor_ebert/runaway.hpp"
#include "problems/bonnor_ebert/sphere.hpp"
#include "reference/lane_emden.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::bonnor_ebert {
namespace {

using namespace verify;
constexpr const char* time_unit = "t_{0} = (4πGρ_{0})^{-1/2}";

Figure accretion_figure(const Sphere& sphere, const RunFolder& run) {
  const Accretion accretion(sphere, run);
  const Axis time{.label = "Time since the sink formed, τ_{sink} [t_{0}]",
                  .min = 0,
                  .max = accretion.tau_sink.back()};
  Panel rate{.x = time, .y = {.label = "Accretion rate, dm/dτ [c_{s}^{3} / G]", .min = 0}};
  Panel mass{.x = time, .y = {.label = "Sink mass, m [c_{s}^{3} t_{0} / G]", .min = 0}};
  const auto add = [&](const std::string& label, const std::vector<double>& m, Style style,
                       int colour) {
    const Series slopes = mean_slopes(accretion.tau_sink, m, 100);
    rate.series.push_back({label, slopes.x, slopes.y, style, colour});
    mass.series.push_back({label, accretion.tau_sink, m, style, colour});
  };
  add(run.code(), accretion.mass, Style::line, 0);
  add("Spherical reference", accretion.reference_mass, Style::dashed, colour::black);
  add_residuals(rate, {Residual::percent_of_peak});
  add_residuals(mass, {Residual::percent_of_peak});
  return {fmt::format("Bonnor-Ebert sphere, ξ = {:g}, threshold {:g} ρ_{{0}}; {}", sphere.xi_max,
                      sphere.threshold, time_unit),
          2,
          {rate, mass}};
}

Figure equilibrium_figure(const Sphere& sphere, const RunFolder& run) {
  const std::vector<double> tau = scaled(run.history().column("time"), 1 / sphere.time_unit());
  const Panel centre{
      .x = {.label = "Time, τ [t_{0}]", .min = 0, .max = tau.back()},
      .y = {.label = "Central density / ρ_{0}", .min = 0.8},
      .series = {{"Infall", tau, scaled(run.history().column("max_density"), 1 / sphere.density)},
                 {"Equilibrium", {0, tau.back()}, {1, 1}, Style::dashed, colour::black}}};
  std::vector<double> edges;
  for (int i = 0; i <= 16; ++i)
    edges.push_back(1.1 * sphere.xi_max * sphere.length_unit() * i / 16);
  const RadialProfile last =
      radial_profile(run.snapshot_nearest(tau.back() * sphere.time_unit()), {}, {}, edges);
  Series exact{.label = "Lane-Emden", .colour = colour::black};
  const reference::LaneEmden lane_emden;
  for (int i = 0; i <= 100; ++i) {
    exact.x.push_back(sphere.xi_max * i / 100);
    exact.y.push_back(lane_emden.density(exact.x.back()));
  }
  Panel profile{.x = {.label = "Radius, ξ [c_{s} t_{0}]", .min = 0},
                .y = {.label = "Density / ρ_{0}", .log = true},
                .series = {{"Infall, at the end", scaled(last.radius, 1 / sphere.length_unit()),
                            scaled(last.density, 1 / sphere.density), Style::points},
                           exact}};
  add_residuals(profile, {.to = 0.9 * sphere.xi_max});  // The last shell holds the edge.
  return {fmt::format("Bonnor-Ebert sphere, ξ = {:g}; {}", sphere.xi_max, time_unit),
          2,
          {centre, profile}};
}

}  // namespace

std::vector<cli::Drawing> figures(const RunFolder& run) {
  const Sphere sphere = sphere_of(run.config());
  if (is_runaway(run.config()))
    return {{"runaway", [=, &run] { return runaway_figure(sphere, run); }}};
  if (sphere.reference.collapses())
    return {{"accretion", [=, &run] { return accretion_figure(sphere, run); }}};
  return {{"equilibrium", [=, &run] { return equilibrium_figure(sphere, run); }}};
}

}  // namespace infall::problems::bonnor_ebert
