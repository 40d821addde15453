#include <fmt/core.h>

#include <algorithm>

#include "problems/bonnor_ebert/problem.hpp"
#include "problems/bonnor_ebert/runaway.hpp"
#include "problems/bonnor_ebert/sphere.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::bonnor_ebert {
namespace {

using namespace verify;
constexpr const char* spherical = "A converged spherical Lagrangian calculation";
constexpr const char* smoothing =
    "Smoothing over a kernel favours pressure over gravity, by the number of particles to the "
    "power -2/3";

Check check_mass(const Claim& claim, const Sphere& sphere, const Accretion& accretion) {
  if (accretion.tau_sink.back() < sphere.duration) {
    return not_evaluated(claim, fmt::format("the sink's history ends at tau_sink = {:.3g}",
                                            accretion.tau_sink.back()));
  }
  std::vector<double> errors;
  double last = 0;
  for (std::size_t i = 0; i < accretion.mass.size() && accretion.tau_sink[i] <= sphere.duration;
       ++i) {
    if (accretion.tau_sink[i] < 0) continue;
    last = accretion.tau_sink[i];
    errors.push_back((accretion.mass[i] - accretion.reference_mass[i]) /
                     sphere.reference.cloud_mass());
  }
  // The row that sets the clock may agree by construction.
  if (errors.size() < 3 || last < sphere.duration / 2)
    return not_evaluated(claim,
                         "the history has too few rows: it needs three rows in that time, and one "
                         "in its second half");
  return check_at_most(claim, largest_magnitude(errors), sphere.mass_tolerance);
}

/// The paper's masses are fractions of the equilibrium's, without any overdensity. Its clock may
/// start when the sink forms or when the density passes the threshold, so both are given.
std::vector<Note> accretion_notes(const Sphere& sphere, const Accretion& accretion,
                                  bool knows_density) {
  const Series rate = mean_slopes(accretion.tau_sink, accretion.mass, 100);
  if (rate.x.empty()) return {};
  const bool as_published = sphere.xi_max == 7 && sphere.threshold == 100;
  const auto published = [&](double value) { return as_published ? value : missing; };
  const std::vector<double>& times = accretion.tau_sink;
  // The rate rises and falls within about 0.3, so rows further apart than this cannot follow it.
  const auto is_sampled = [&](double tau) {
    const auto next = std::ranges::lower_bound(times, tau);
    return next != times.begin() && next != times.end() && *next - next[-1] <= 0.2;
  };
  const auto fraction = [&](double tau) {
    if (!is_sampled(tau)) return missing;
    return interpolate(accretion.tau_sink, accretion.mass, tau, missing) * sphere.overdensity /
           sphere.reference.cloud_mass();
  };
  const double peak = rate.x[std::max_element(rate.y.begin(), rate.y.end()) - rate.y.begin()];
  std::vector<Note> notes{
      {"tau_sink at the peak rate", is_sampled(peak) ? peak : missing, published(0.3), ""},
      {"accreted by the peak", fraction(peak), published(0.12),
       "of the equilibrium's mass, like those below"},
      {"accreted by tau_sink = 1.62", fraction(1.62), published(0.64), ""}};
  if (as_published && knows_density) {
    const double wait = accretion.formation - accretion.timing;
    notes.push_back({"tau from threshold to sink", wait, missing,
                     "the creation checks wait until the gas is bound"});
    notes.push_back({"accreted 0.3 after the threshold", fraction(0.3 - wait), 0.12, ""});
    notes.push_back({"accreted 1.62 after the threshold", fraction(1.62 - wait), 0.64, ""});
  }
  return notes;
}

void check_order(const Sphere& sphere, const Accretion& accretion, const RunFolder& run,
                 cli::Verdict& verdict) {
  const Claim claim{"order of the time of collapse",
                    run.uses_sph()
                        ? "In the smoothing length. The viscosity and the surface err at first "
                          "order, and the rest at second"
                        : "The cloud's edge errs at first order and the rest at second, which "
                          "gives 1.5. An error that does not fall with the cell draws it towards 0",
                    "A run at a coarser resolution"};
  const double exact = accretion.reference_timing, error = accretion.timing / exact - 1;
  if (std::abs(error) < 0.004) {
    return verdict.notes.push_back(
        {.name = claim.name,
         .text = "Not checked, as the error is as small as the effect of the hot gas's weight."});
  }
  verdict.add(claim, [&](const Claim&) {
    const RunFolder coarse = companion(run, "coarse");
    const Table& history = coarse.history();
    // If it has not collapsed by its end, its error is at least that.
    const double timing = time_of_collapse(sphere, history)
                              .value_or(history.column("time").back() / sphere.time_unit());
    const double halvings = run.uses_sph() ? 1.0 / 3 : 1;
    return check_at_least(claim, order(std::abs(timing / exact - 1), std::abs(error)) / halvings,
                          run.uses_sph() ? 1 : 1.2);
  });
}

void check_collapse(const Sphere& sphere, const RunFolder& run, cli::Verdict& verdict) {
  std::optional<Accretion> accretion;
  const auto read = [&]() -> const Accretion& {
    return accretion ? *accretion : accretion.emplace(sphere, run);
  };
  const bool is_ours = run.foreign() == nullptr;
  const std::string event =
      is_ours ? fmt::format("the centre reaches {:g} rho0", sphere.timing_contrast())
              : fmt::format("the sink has passed {:g}% of the cloud's mass", 100 * timing_share);
  verdict.add({"tau of collapse",
               fmt::format("When {}. The push is a small difference of large forces, so this time "
                           "magnifies errors in them and in the outer pressure",
                           event),
               spherical},
              [&](const Claim& claim) {
                Check check = check_relative(claim, read().timing, read().reference_timing,
                                             sphere.time_tolerance);
                if (!is_ours || !run.uses_sph() || read().timing < read().reference_timing)
                  return check;
                return known_failure(check,
                                     "SPH's viscosity acts on smooth contraction too, and "
                                     "smoothing favours pressure over gravity",
                                     read().reference_timing * (1 + known_delay(run.config())));
              });
  verdict.add(
      {"sink mass error / cloud mass",
       fmt::format("The largest up to tau_sink = {:g}, with both clocks set by the time of "
                   "collapse. The tolerance is under three times the error at this resolution",
                   sphere.duration),
       spherical},
      [&](const Claim& claim) { return check_mass(claim, sphere, read()); });
  if (!accretion) return;
  verdict.notes = accretion_notes(sphere, *accretion, is_ours);
  if (is_ours && has_companions(run) && !companions(run.config()).empty())
    check_order(sphere, *accretion, run, verdict);
}

void check_stability(const Sphere& sphere, const RunFolder& run, cli::Verdict& verdict) {
  verdict.add(
      {"central density error",
       fmt::format(
           "The largest over five crossings of the diameter by sound. {}",
           run.uses_sph()
               ? smoothing
               : "The mesh's error in the balance of forces is magnified near the critical radius"),
       sphere.overdensity == 1 ? "The Lane-Emden equation" : spherical},
      [&](const Claim& claim) {
        std::vector<double> contrast =
            scaled(run.history().column("max_density"), 1 / sphere.density);
        if (run.foreign() != nullptr && (sphere.overdensity != 1 || !has_final_snapshot(run)))
          throw Unsupported("needs a sphere in equilibrium, and gas from the run's second half");
        // Off its equilibrium a sphere rings, and only the highest density has a reference.
        if (sphere.overdensity != 1)
          contrast = {largest_magnitude(contrast) / sphere.reference.peak_contrast()};
        for (double& value : contrast) value -= 1;
        return check_at_most(claim, largest_magnitude(contrast), sphere.density_tolerance);
      });
}

}  // namespace

std::vector<cli::Companion> companions(const Parameters& resolved) {
  const Sphere sphere = sphere_of(resolved);
  if (!sphere.reference.collapses() || is_runaway(resolved)) return {};
  const auto halved = [&](const char* key) {
    return fmt::format("{}={}", key, resolved.stored_number(key) / 2);
  };
  const auto ending = [&](double delay) {
    return fmt::format("{}={}", keys::end_time,
                       (1 + delay) * sphere.reference_timing() * sphere.time_unit());
  };
  if (uses_sph(resolved)) {
    const double particles = resolved.stored_number(keys::particles);
    if (particles < 2e4) return {};  // half as many would hardly collapse
    return {{"coarse",
             {fmt::format("{}={:.0f}", keys::particles, particles / 2),
              ending(1.5 * known_delay(resolved))}}};
  }
  if (std::fmod(resolved.stored_number(keys::base_cells), 16) != 0) return {};
  // It is only timed, and its cells may be too large for the sink.
  cli::Companion coarse = coarse_companion(resolved);
  coarse.assignments.insert(coarse.assignments.end(),
                            {halved(keys::jeans_cells), "sinks.creation=false",
                             "sinks.accretion=false", ending(3 * sphere.time_tolerance)});
  return {coarse};
}

void declare_for_grading(Parameters& parameters, const ForeignHistory&) {
  if (wants_sharp_tolerances(parameters))
    suggest_sharp_tolerances(parameters, parameters.stored_number(keys::base_cells));
  const Sphere declared(parameters);
  if (is_runaway(parameters)) const RunawayTolerances tolerances(parameters);
  accretion_cells(parameters);  // It is in our own runs' config.toml.
}

ProblemScales scales(Parameters& parameters) {
  const Sphere sphere(parameters);
  const bool collapses = sphere.reference.collapses();
  ProblemScales all = scales_of_cloud(
      sphere.xi_max * sphere.length_unit(), sphere.reference.cloud_mass() * sphere.mass_unit(),
      (collapses ? sphere.reference_timing() : sphere.time_at_rest()) * sphere.time_unit());
  all.speed = 0;  // It starts nearly at rest.
  return all;
}

cli::Verdict check(const RunFolder& run) {
  const Sphere sphere = sphere_of(run.config());
  cli::Verdict verdict;
  if (is_runaway(run.config())) {
    check_runaway(sphere, run, verdict);
  } else {
    verdict.add({"sinks formed", "One if the sphere collapses, else none", spherical},
                [&](const Claim& claim) {
                  return check_absolute(claim, static_cast<double>(run.sinks().size()),
                                        sphere.reference.collapses() ? 1 : 0, 0);
                });
    sphere.reference.collapses() ? check_collapse(sphere, run, verdict)
                                 : check_stability(sphere, run, verdict);
  }
  check_momentum(run, sphere.reference.cloud_mass() * sphere.mass_unit() * sphere.sound_speed,
                 verdict);
  check_energy(run, run.uses_sph() ? 0.02 : 5e-3, verdict);
  return verdict;
}

}  // namespace infall::problems::bonnor_ebert
