#include "problems/bonnor_ebert/runaway.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "problems/shared/measures.hpp"
#include "reference/larson_penston.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::bonnor_ebert {
namespace {

using namespace verify;
constexpr const char* source = "The similarity solution of Larson (1969) and Penston (1969)";
/// The pace is measured while the density grows by this last factor, which is three levels.
constexpr double last_growth = 64;
/// As far as the spherical calculation follows the centre.
constexpr double most_growth = 1e10;
/// The profiles are checked in this range of x. Further out the gas still remembers the sphere.
constexpr double inner_x = 1, outer_x = 10;

/// 1 / √(4πGρ), which falls linearly to zero at the singularity.
double collapse_time(double density) {
  return 1 / std::sqrt(4 * constants::pi * constants::G * density);
}

/// 4πGρ t² of a centre that takes this time to grow from one density to another.
double alpha_of(double time, double from, double to) {
  return std::pow(time / (collapse_time(from) - collapse_time(to)), 2);
}

/// The same in the spherical calculation.
double spherical_alpha(const Sphere& sphere, double from, double to) {
  const auto time = [&](double density) {
    const auto found = sphere.reference.time_of_contrast(density / sphere.density);
    if (!found || density > most_growth * sphere.overdensity * sphere.density)
      throw InputError("the spherical calculation does not reach this density");
    return found->value * sphere.time_unit();
  };
  return alpha_of(time(to) - time(from), from, to);
}

/// The end of a run in the variables of the similarity solution.
struct Approach {
  Approach(const Sphere& sphere, const RunFolder& run);

  double alpha;        ///< at the centre, from the pace at which it grows
  double spherical;    ///< the same in the spherical calculation
  double singularity;  ///< where that pace leads
  std::vector<double> x, density, velocity, exact_density, exact_velocity;
};

Approach::Approach(const Sphere& sphere, const RunFolder& run) {
  const auto &time = run.history().column("time"), &densest = run.history().column("max_density");
  const auto later = std::ranges::find_if(
      densest, [&](double value) { return value > densest.back() / last_growth; });
  if (later == densest.begin() || later == densest.end())
    throw InputError(fmt::format("the density has not grown {:g} times", last_growth));
  const std::size_t first = later - densest.begin() - 1;
  alpha = alpha_of(time.back() - time[first], densest[first], densest.back());
  spherical = spherical_alpha(sphere, densest[first], densest.back());
  singularity = time.back() + std::sqrt(alpha) * collapse_time(densest.back());

  const Snapshot last = run.snapshot_nearest(time.back());
  const double span = singularity - last.time(), length = sphere.sound_speed * span;
  constexpr int decades = 3, shells_in_decade = 6;
  const RadialProfile profile =
      radial_profile(last, {}, {},
                     logarithmic_edges(inner_x * length, std::pow(10, decades) * inner_x * length,
                                       std::size_t{decades} * shells_in_decade));
  const reference::LarsonPenston solution;
  for (std::size_t i = 0; i < profile.radius.size() &&
                          profile.edges[i + 1] < 0.5 * sphere.xi_max * sphere.length_unit();
       ++i) {
    const double from = profile.edges[i] / length, to = profile.edges[i + 1] / length;
    x.push_back(profile.radius[i] / length);
    density.push_back(std::pow(span / collapse_time(profile.density[i]), 2));
    velocity.push_back(-profile.radial_velocity[i] / sphere.sound_speed);
    exact_density.push_back(3 * (solution.before(to).m - solution.before(from).m) /
                            (std::pow(to, 3) - std::pow(from, 3)));
    exact_velocity.push_back(-solution.before(x.back()).v);
  }
}

double largest_error(const std::vector<double>& x, const std::vector<double>& found,
                     const std::vector<double>& exact) {
  if (x.empty() || x.back() < outer_x)
    throw InputError("the core is not yet small enough beside the sphere");
  std::vector<double> errors;
  for (std::size_t i = 0; x[i] < outer_x; ++i) errors.push_back(found[i] / exact[i] - 1);
  return largest_magnitude(errors);
}

}  // namespace

RunawayTolerances::RunawayTolerances(Parameters& p) {
  // The errors fall a little faster than the cells in a Jeans length grow.
  const double coarseness = 32 / std::clamp(p.stored_number(keys::jeans_cells), 8.0, 32.0);
  const auto read = [&](const char* key, double finest, const char* help) {
    return p.number(key, Dimension::none, finest * std::pow(coarseness, 1.5), Range::positive(),
                    help);
  };
  pace = read("checks.pace_tolerance", 0.012,
              "The relative error allowed in 4 pi G rho t^2 at the centre");
  density = read("checks.profile_tolerance", 0.01,
                 "The relative error allowed in the last profile of the density");
  velocity = read("checks.velocity_tolerance", 0.007,
                  "The relative error allowed in the last profile of the velocity");
}

void check_runaway(const Sphere& sphere, const RunFolder& run, cli::Verdict& verdict) {
  Parameters parameters = run.config();
  const RunawayTolerances tolerances(parameters);
  std::optional<Approach> approach;
  const auto read = [&]() -> const Approach& {
    return approach ? *approach : approach.emplace(sphere, run);
  };
  verdict.add({"levels of refinement", "The Jeans length asks for every level", keys::levels},
              [&](const Claim& claim) {
                const Snapshot last = run.snapshot_nearest(run.history().column("time").back());
                return check_absolute(
                    claim, std::round(std::log2(base_cell_size(run) / last.finest_cell_size())),
                    run.config().stored_number(keys::levels), 0);
              });
  verdict.add({"pace of the runaway",
               fmt::format("4 pi G rho t^2 at the centre, from the time that the density takes to "
                           "grow by its last factor of {:g}",
                           last_growth),
               "A converged spherical Lagrangian calculation"},
              [&](const Claim& claim) {
                return check_relative(claim, read().alpha, read().spherical, tolerances.pace);
              });
  // The sphere itself only tends to the similarity solution, as about the density to the power
  // -0.2.
  const double alpha = reference::LarsonPenston().central_density();
  const auto gap = [&] { return std::abs(read().spherical / alpha - 1); };
  const std::string allowance =
      "The tolerance includes the spherical calculation's own distance from the similarity "
      "solution";
  verdict.add({"central density of the similarity solution", allowance, source},
              [&](const Claim& claim) {
                return check_relative(claim, read().alpha, alpha, tolerances.pace + gap());
              });
  const std::string range = fmt::format(
      "At the end, from {:g} to {:g} times the distance that sound covers until the singularity. "
      "{}",
      inner_x, outer_x, allowance);
  verdict.add({"density profile, largest error", range, source}, [&](const Claim& claim) {
    return check_at_most(claim, largest_error(read().x, read().density, read().exact_density),
                         tolerances.density + gap());
  });
  verdict.add({"velocity profile, largest error", range, source}, [&](const Claim& claim) {
    return check_at_most(claim, largest_error(read().x, read().velocity, read().exact_velocity),
                         tolerances.velocity + gap() / 2);
  });
  if (!approach) return;
  verdict.notes.push_back(
      {"last central density / rho0", run.history().column("max_density").back() / sphere.density});
}

Figure runaway_figure(const Sphere& sphere, const RunFolder& run) {
  const Approach end(sphere, run);
  const char* const exact = "Larson-Penston";
  const std::vector<double>&time = run.history().column("time"),
        &densest = run.history().column("max_density");
  Series pace{.label = run.code(), .style = Style::points};
  Series spherical{.label = "Spherical reference", .colour = 1};
  for (std::size_t row = 0, from = 0; row < time.size(); ++row) {
    if (densest[row] < 4 * densest[from])
      continue;  // one level, over which the cells' errors repeat
    pace.x.push_back(std::sqrt(densest[row] * densest[from]) / sphere.density);
    pace.y.push_back(alpha_of(time[row] - time[from], densest[from], densest[row]));
    spherical.x.push_back(pace.x.back());
    spherical.y.push_back(spherical_alpha(sphere, densest[from], densest[row]));
    from = row;
  }
  const double alpha = reference::LarsonPenston().central_density();
  const Panel centre{
      .x = {.label = "Central density / ρ_{0}", .log = true},
      .y = {.label = "4πGρ t^{2} at the centre, from the rate of collapse", .min = 0, .max = 4},
      .series = {pace,
                 spherical,
                 {exact,
                  {1, densest.back() / sphere.density},
                  {alpha, alpha},
                  Style::dashed,
                  colour::black}}};
  const auto profile = [&](const Axis& y, const std::vector<double>& found,
                           const std::vector<double>& expected) {
    Panel panel{.x = {.label = "Radius, x = r / (c_{s} |t|)", .log = true},
                .y = y,
                .series = {{run.code(), end.x, found, Style::points},
                           {exact, end.x, expected, Style::dashed, colour::black}},
                .bands = {{inner_x, outer_x, "Checked"}}};
    add_residuals(panel);
    return panel;
  };
  const Panel density =
      profile({.label = "Density, 4πGρ t^{2}", .log = true}, end.density, end.exact_density);
  const Panel velocity =
      profile({.label = "Infall speed / c_{s}", .min = 0}, end.velocity, end.exact_velocity);
  return {"Runaway of a Bonnor-Ebert sphere; t counts from the singularity",
          3,
          {centre, density, velocity}};
}

}  // namespace infall::problems::bonnor_ebert
