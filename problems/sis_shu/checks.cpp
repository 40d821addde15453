#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/jeans.hpp"
#include "problems/shared/recipe.hpp"
#include "problems/sis_shu/cloud.hpp"
#include "problems/sis_shu/larson_penston.hpp"
#include "problems/sis_shu/problem.hpp"
#include "problems/sis_shu/tolerances.hpp"
#include "problems/sis_shu/window.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/periodic.hpp"

namespace infall::problems::sis_shu {
namespace {

using namespace verify;
constexpr const char* shu_1977 =
    "The similarity solution of Shu (1977), integrated for this run's A";

[[noreturn]] void lack_radius() {
  throw Unsupported("needs the run's radius: --set sinks.accretion_radius=...");
}

Check check_centre(const Claim& claim, const Cloud& cloud, const RunFolder& run, double tolerance) {
  const double radius = run.config().stored_number(keys::accretion_radius);
  require_positions(run);
  if (radius == 0) lack_radius();
  const SinkTrack& sink = run.sink(0);
  const Vec3 periods = periods_of(run.config());
  std::vector<Vec3> misses(sink.time.size());
  for (std::size_t row = 0; row < misses.size(); ++row)
    misses[row] = nearest_image(sink.position[row] - cloud.centre(sink.time[row]), periods);
  const Vec3 miss = interpolate(sink.time, misses, SampledWindow(cloud, sink).end, {missing, 0, 0});
  return check_at_most(claim, norm(miss) / radius, tolerance);
}

/// The gas that a sink leaves within its radius. Another code's may fill it at the Jeans density;
/// in ours only the middle reaches that.
double held_mass(const Cloud& cloud, const RunFolder& run) {
  double radius = run.config().stored_number(keys::accretion_radius);
  // A coarse one, for a code that does not say.
  if (radius == 0 || !run.config().given(keys::accretion_radius))
    radius = std::max(radius, cloud.radius / 25);
  const double full =
      4 * constants::pi / 3 * std::pow(radius, 3) * jeans_density(cloud.sound_speed, radius);
  return run.foreign() == nullptr ? full / 3 : full;
}

/// The flux recipe takes what flows in, and hardly more however much gas has gathered at the sink.
Check with_lag_of_flux(const RunFolder& run, const Check& check) {
  if (check.measured > check.expected) return check;
  return known_of(Recipe::flux, run, check,
                  "The flux recipe lets gas gather around the sink, and catches up only slowly",
                  0.88 * check.expected);
}

Check check_rate(const Claim& claim, const Cloud& cloud, const RunFolder& run, double tolerance) {
  if (run.foreign() == nullptr && !run.uses_sph() && cloud.bulk_velocity != Vec3{}) {
    // What a sink leaves changes by about a third as it crosses a cell.
    tolerance += held_mass(cloud, run) / 3 /
                 (cloud.accretion_rate() * (cloud.window_end() - cloud.window_start()));
  }
  return check_relative(claim, measured_rate(cloud, run.sink(0)), cloud.accretion_rate(),
                        tolerance);
}

Check check_mass(const Claim& claim, const Cloud& cloud, const RunFolder& run, double tolerance) {
  const double time = SampledWindow(cloud, run.sink(0)).end, mass = cloud.central_mass(time);
  return check_relative(claim, run.sink(0).mass_at(time), mass,
                        tolerance + held_mass(cloud, run) / mass);
}

/// Another code's outputs come a step or so after they are due.
bool is_in_window(const Cloud& cloud, const RunFolder& run, double time, double round_off) {
  const double slack = run.foreign() != nullptr ? 0.05 : round_off;
  return time >= cloud.window_start() * (1 - slack) && time <= cloud.window_end() * (1 + slack);
}

[[noreturn]] void lack_gas(const Cloud& cloud, const char* more) {
  throw Unsupported(fmt::format("needs gas at a time from {:.4g} to {:.4g} s{}",
                                cloud.window_start(), cloud.window_end(), more));
}

/// Another code's recipe need not cap the gas inside its sink, where no second one can form.
double densest_outside_sink(const Cloud& cloud, const Snapshot& snapshot, double radius) {
  double densest = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    if (norm(nearest_image(cell.centre - cloud.centre(snapshot.time()), snapshot.periods())) >
        radius)
      densest = std::max(densest, cell.density);
  });
  return densest;
}

Check check_densest_gas(const Claim& claim, const Cloud& cloud, const RunFolder& run) {
  const auto &time = run.history().column("time"), &densest = run.history().column("max_density");
  const double radius = run.config().stored_number(keys::accretion_radius);
  if (radius == 0) lack_radius();
  std::vector<double> ratios;
  for (std::size_t row = 0; row < time.size(); ++row) {
    if (!is_in_window(cloud, run, time[row], 0)) continue;
    const double inflow = cloud.state_at({radius, 0, 0}, time[row]).density;
    const double found = has_sharp_tolerances(run)
                             ? densest[row]
                             : densest_outside_sink(cloud, run.snapshots()[row].open(), radius);
    ratios.push_back(found / std::max(jeans_density(cloud.sound_speed, radius), inflow));
  }
  if (ratios.empty() && run.foreign() != nullptr) lack_gas(cloud, "");
  constexpr const char* cause =
      "The flux recipe takes what flows in, and does not hold the gas below the Jeans density";
  const Check check = check_at_most(claim, largest_magnitude(ratios), 2);
  return known_of(Recipe::flux, run, check, cause, 30);
}

/// Every shell's relative error, in the snapshots of the window.
struct ProfileErrors {
  std::vector<double> density, velocity, mass_flux, temperature;

  ProfileErrors(const Cloud& cloud, const RunFolder& run) {
    const std::vector<SnapshotFile>& snapshots = run.snapshots();
    // The sink's softened gravity and its floor of gas shape the flow out to about this radius.
    const double inner = 3 * run.config().stored_number(keys::accretion_radius);
    if (inner == 0) lack_radius();
    for (const SnapshotFile& file : snapshots) {
      const double time = file.time, outer = 0.8 * cloud.undisturbed_radius(time);
      if (!is_in_window(cloud, run, time, 1e-9)) continue;
      const double shells = std::floor(std::log(outer / inner) / std::log(1.3));
      if (!(shells >= 1)) continue;
      const auto edges = logarithmic_edges(inner, outer, static_cast<std::size_t>(shells));
      const Snapshot snapshot = file.open();
      const Vec3 periods = snapshot.periods();
      snapshot.for_each_cell([&](const Cell& cell) {
        const double r = norm(nearest_image(cell.centre - cloud.centre(time), periods));
        if (r > inner && r < outer)
          temperature.push_back(cell.pressure / (cell.density * std::pow(cloud.sound_speed, 2)) -
                                1);
      });
      const RadialProfile found =
          radial_profile(snapshot, cloud.centre(time), cloud.bulk_velocity, edges);
      const RadialProfile exact = cloud.exact_profile(time, edges);
      for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        // Near A = 2 the outer gas is at rest, so these two have scales that cannot vanish.
        const double speed = std::max(-exact.radial_velocity[i], cloud.sound_speed);
        density.push_back(found.density[i] / exact.density[i] - 1);
        velocity.push_back((found.radial_velocity[i] - exact.radial_velocity[i]) / speed);
        mass_flux.push_back((found.mass_flux[i] - exact.mass_flux[i]) / cloud.accretion_rate());
      }
    }
    if (density.empty() && run.foreign() != nullptr)
      lack_gas(cloud, ", with undisturbed gas beyond three accretion radii");
    if (density.empty()) {
      throw InputError(
          "no snapshot in the window has undisturbed gas beyond three accretion radii");
    }
  }
};

}  // namespace

void declare_for_grading(Parameters& parameters, const ForeignHistory&) {
  if (is_larson_penston(parameters)) {
    parameters.suggest("checks.sharp", false);
    const LarsonPenstonCloud declared(parameters);
    return;
  }
  if (parameters.stored_text(keys::case_name) == "collapse")
    parameters.suggest("problem.start_time", 0);
  const Cloud declared(parameters);
  const bool is_quick = parameters.stored_text(keys::preset) == "quick";
  const bool sharp = wants_sharp_tolerances(parameters);
  Tolerances usual = is_quick ? Tolerances{} : Tolerances{0.01, 0.03};
  const bool has_count = parameters.resolved().contains(keys::particles);
  if (has_count || uses_sph(parameters)) {  // No more is asked of particles than of our own.
    const Tolerances ours = Tolerances::for_particles(
        has_count ? parameters.stored_number(keys::particles) : 0, declared.is_slow());
    usual = {ours.rate, ours.profile};
  }
  (sharp ? Tolerances::for_cell(is_quick ? Tolerances::quick_cell : 0) : usual).read(parameters);
  declare_accretion_radius(parameters);
  declare_periods(parameters, "outflow", declared.box_size());
}

ProblemScales scales(Parameters& parameters) {
  if (is_larson_penston(parameters)) return LarsonPenstonCloud(parameters).scales();
  const Cloud cloud(parameters);
  return scales_of_cloud(cloud.radius, cloud.mass(), cloud.window_end());
}

cli::Verdict check(const RunFolder& run) {
  Parameters parameters = run.config();
  if (is_larson_penston(parameters)) return LarsonPenstonCloud(parameters).check(run);
  const Cloud cloud = cloud_of(run);
  const Tolerances allowed = Tolerances().read(parameters);
  cli::Verdict verdict;
  verdict.add({"sinks formed", "The sphere has one centre", "Symmetry"}, [&](const Claim& claim) {
    return check_absolute(claim, static_cast<double>(run.sinks().size()), 1, 0);
  });
  verdict.add(
      {"accretion rate [g/s]",
       fmt::format(
           "The mean from {:.4g} to {:.4g} s, which is 0.4 to 0.8 of the time that sound from "
           "the edge needs to reach the centre, or between the rows within it if they are sparse. "
           "The error is largest near A = 2, where it is about half of the default tolerance",
           cloud.window_start(), cloud.window_end()),
       shu_1977},
      [&](const Claim& claim) {
        return with_lag_of_flux(run, check_rate(claim, cloud, run, allowed.rate));
      });
  verdict.add({"sink's mass [g]",
               "At the window's end. The tolerance is the rate's, and the gas that a sink may "
               "leave within its radius",
               shu_1977},
              [&](const Claim& claim) {
                return with_lag_of_flux(run, check_mass(claim, cloud, run, allowed.rate));
              });
  verdict.add(
      {"sink off centre [accretion radii]", "The centre must stay within the sink", "Symmetry"},
      [&](const Claim& claim) { return check_centre(claim, cloud, run, allowed.centre); });
  verdict.add(
      {"densest gas / Jeans density",
       fmt::format(
           "In the window{}, over the density whose Jeans length is the sink's diameter, or that "
           "of the inflow if it is higher. A sink must take what is denser",
           has_sharp_tolerances(run) ? "" : " and outside the sink"),
       "Truelove et al. (1997)"},
      [&](const Claim& claim) { return check_densest_gas(claim, cloud, run); });

  std::optional<ProfileErrors> errors;
  const auto add_profile = [&](const std::string& name,
                               std::vector<double> ProfileErrors::*shells) {
    verdict.add(
        {name + " profile, largest error",
         fmt::format(
             "The worst shell from three accretion radii to 0.8 of the undisturbed radius, in the "
             "window's snapshots. The innermost shell is {}, so it cannot match as well as the "
             "rate",
             run.uses_sph() ? "thinner than a kernel" : "two cells thick"),
         shu_1977},
        [&](const Claim& claim) {
          if (!errors) errors.emplace(cloud, run);
          return check_at_most(claim, largest_magnitude((*errors).*shells), allowed.profile);
        });
  };
  add_profile("density", &ProfileErrors::density);
  add_profile("velocity", &ProfileErrors::velocity);
  add_profile("mass flux", &ProfileErrors::mass_flux);
  verdict.add(
      {"temperature, median error",
       "Over the cells of those shells. A trace of the hot surroundings mixes into the outer ones",
       "The gas is isothermal"},
      [&](const Claim& claim) {
        if (!errors) errors.emplace(cloud, run);
        std::vector<double>& all = errors->temperature;
        if (std::isnan(largest_magnitude(all)) && run.foreign() != nullptr)
          throw Unsupported("needs the gas's column pressure");
        if (std::isnan(largest_magnitude(all)))
          return not_evaluated(claim, "a temperature is missing");
        std::ranges::nth_element(all, all.begin() + std::ssize(all) / 2);
        return check_at_most(claim, std::abs(all[all.size() / 2]), 2e-3);
      });

  verdict.notes = {
      {"A", cloud.shu.A(), missing, "4 pi G rho R^2 / c^2"},
      {"m0", cloud.shu.m0(), missing, fmt::format("with an error of {:.1g}", cloud.shu.error())},
      {"expected rate [Msun/yr]", cloud.accretion_rate() * constants::year / constants::solar_mass,
       missing, "m0 c^3 / G"}};
  const double fall = std::sqrt(constants::G * cloud.mass() / cloud.radius);
  check_momentum(run, cloud.mass() * std::hypot(fall, norm(cloud.bulk_velocity)), verdict);
  check_energy(run, run.uses_sph() ? 0.02 : 5e-3, verdict);
  if (run.foreign() == nullptr && parameters.stored_text(keys::gravity_boundary) == "periodic") {
    const Vec3 box = periods_of(parameters);
    verdict.notes.push_back(
        {"mean density / that at the edge", cloud.mass() / (box.x * box.y * box.z) / cloud.density,
         missing,
         "Periodic gravity leaves out the pull of the mean density, so the rate falls short of "
         "Shu's by about a tenth of this. A larger mesh.box_size mends that"});
  }
  return verdict;
}

}  // namespace infall::problems::sis_shu
