#include <fmt/core.h>

#include <numeric>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/cluster/problem.hpp"
#include "problems/cluster/seeds.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/truelove.hpp"
#include "verify/measures/statistics.hpp"

namespace infall::problems::cluster {
namespace {

using namespace verify;
using constants::G;
constexpr const char* paper = "Federrath et al. (2010), section 4";

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::vector<double> logarithms(std::vector<double> values) {
  for (double& value : values) value = std::log(value);
  return values;
}

double virial_ratio(const Cloud& cloud, const Snapshot& snapshot) {
  double kinetic = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    // The cold gas's share of a cell follows from its density.
    const double cold = snapshot.has_particles()
                            ? cell.density
                            : std::max(0.0, cell.density - cloud.density() / 100) / 0.99;
    kinetic += 0.5 * cold * std::pow(cell.size, 3) * dot(cell.velocity, cell.velocity);
  });
  return kinetic / (0.6 * G * cloud.mass * cloud.mass / cloud.radius);
}

void check_spectrum(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  std::optional<Spectrum> spectrum;
  const auto modes = [&]() -> const Spectrum& {
    return spectrum ? *spectrum : spectrum.emplace(cloud, run);
  };
  verdict.add(
      {"slope of the spectrum",
       "Statistical: five standard errors of a fit to all well-resolved modes",
       "problem.spectral_index"},
      [&](const Claim& claim) {
        const LineFit fit = fit_line(logarithms(modes().wave_number), logarithms(modes().power));
        return check_absolute(claim, fit.slope, cloud.eddies.spectral_index, 5 * fit.slope_error);
      });
  verdict.add(
      {"compressive share of the power",
       "Averaging over cells aliases a little; a field that was not made divergence-free has a "
       "third",
       "Zero divergence"},
      [&](const Claim& claim) { return check_at_most(claim, modes().compressive_share, 0.01); });
}

void check_initial_state(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  if (cloud.velocity_dispersion == 0) return;
  if (!run.uses_sph()) check_spectrum(cloud, run, verdict);
  verdict.add({"kinetic / gravitational energy",
               "Eddies smaller than a cell or particle are averaged away, and hold up to this much "
               "of the energy",
               "(1/2) M sigma^2 over (3/5) G M^2 / R; 0.25 for the paper's cloud"},
              [&](const Claim& claim) {
                return check_relative(claim, virial_ratio(cloud, first_snapshot(run)),
                                      cloud.virial_ratio(), 0.1);
              });
}

void check_resolution(const Cloud& cloud, const RunFolder& run, bool is_as_seeds,
                      cli::Verdict& verdict) {
  std::optional<JeansResolution> resolution;
  const auto read = [&]() -> const JeansResolution& {
    return resolution ? *resolution : resolution.emplace(run);
  };
  check_coarse_levels(run, read, verdict);
  if (!run.sinks().empty()) {
    verdict.add({"Jeans length at a sink / its diameter",
                 "The least in any snapshot, in the thinnest cell at each sink. A sink must take "
                 "the gas that would be unresolved; 0.7 is twice that density",
                 truelove},
                [&](const Claim& claim) {
                  if (run.foreign() != nullptr &&
                      read().least_jeans_length_at_sink == JeansResolution::unmeasured)
                    throw Unsupported("needs the sinks' positions, and gas after one has formed");
                  return check_at_least(claim, read().least_jeans_length_at_sink, 0.7);
                });
  }
  if (is_as_seeds) {
    verdict.add(
        {"unresolved share of the cloud",
         "The most in any snapshot, outside the sinks. Shocked sheets and cores that are not yet "
         "bound may pass the limit for a while",
         truelove},
        [&](const Claim& claim) {
          return known_failure(
              check_at_most(claim, read().unresolved_mass / cloud.mass, 0.1),
              "Filaments that drain into sinks hold no minimum of the potential, and so form none. "
              "The share halves with the cell, and also if that check ignores the sinks",
              0.36);
        });
  }
  check_unresolved_collapse(run, read, run.config().stored_number(keys::density_threshold),
                            verdict);
  if (!resolution) return;
  verdict.notes.push_back({"unresolved mass outside sinks / cloud",
                           resolution->unresolved_mass / cloud.mass, missing,
                           "shocked sheets, and filaments that drain into sinks"});
}

/// The paper's two codes agree on the mass in sinks at this epoch, and part ways later.
void check_pace(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  const Epoch& epoch = epochs[1];
  constexpr double tolerance = 0.15;
  if (!is_like_published(cloud) ||
      run.config().stored_number(keys::end_time) <
          (epoch.time + tolerance) * cloud.free_fall_time * (1 - 1e-12)) {
    return;
  }
  verdict.add({fmt::format("time to accrete {:g}% [tff]", epoch.of(run).percent),
               "Statistical: the paper's random field is one draw, and not ours. Seeds differ by a "
               "few hundredths, and a coarse mesh is earlier by up to 0.07",
               paper},
              [&](const Claim& claim) {
                return check_absolute(claim,
                                      time_to_accrete(cloud, run, epoch.of(run).percent / 100),
                                      epoch.time, tolerance);
              });
}

void check_final_mass(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  const Epoch& last = epochs.back();
  verdict.add({"mass in sinks at 1.1 tff / cloud",
               "Statistical: the paper's random field is not ours, and the few largest eddies set "
               "the pace of collapse",
               paper},
              [&](const Claim& claim) {
                const double mass = sum_of(sink_masses(run, last.time * cloud.free_fall_time));
                return known_failure(
                    check_absolute(claim, mass / cloud.mass, last.mesh.percent / 100, 0.2),
                    "Seeds give 0.33 to 0.51 at quick and standard, and the default one is among "
                    "the fastest. The paper's run on a mesh is slower than all of them",
                    0.63);
              });
}

/// Our seeds give 6 to 60 sinks over this range of their size, and the paper's codes about 50. A
/// threshold without creation checks gives over ten times as many.
void check_number_of_sinks(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  const double radius = run.config().stored_number(keys::accretion_radius) / cloud.radius;
  if (radius != 0 && (radius < 0.01 || radius > 0.07)) return;
  verdict.add({"log10 of the sinks at 1.1 tff",
               "Statistical: 4 to 160. Smaller sinks are more numerous", paper},
              [&](const Claim& claim) {
                const auto masses = sink_masses(run, epochs.back().time * cloud.free_fall_time);
                return check_absolute(claim, std::log10(std::max<double>(std::ssize(masses), 1)),
                                      1.4, 0.8);
              });
}

void check_budgets(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  const double momentum =
      cloud.mass * std::hypot(cloud.radius / cloud.free_fall_time, cloud.velocity_dispersion);
  check_momentum(run, momentum, verdict);
  if (run.foreign() != nullptr)
    return check_angular_momentum(run, momentum * cloud.radius, 0.03, "", verdict);
  // Of second order in the cell, from 1e-3 at the quick preset.
  const double coarseness = run.base_cell_size() / (cloud.box_side() / 32);
  check_energy(run, run.uses_sph() ? 0.02 : 1e-3 * std::max(coarseness * coarseness, 1.0), verdict);
  check_angular_momentum(run, momentum * cloud.radius, run.uses_sph() ? 1e-3 : 2.8e-3 * coarseness,
                         "three times the largest change in 16 seeds", verdict);
}

std::vector<Note> census(const Cloud& cloud, const RunFolder& run) {
  const double end = SinkCensus(run).end();
  const auto published = [&](double value) { return is_like_published(cloud) ? value : missing; };
  std::vector<Note> notes;
  for (const Epoch& epoch : epochs) {
    if (epoch.time * cloud.free_fall_time > end * (1 + slack_of_end(run))) break;
    const std::vector<double> masses = sink_masses(run, epoch.time * cloud.free_fall_time);
    notes.push_back({fmt::format("sinks at {:.1f} tff", epoch.time),
                     static_cast<double>(masses.size()), published(epoch.of(run).sinks), ""});
    notes.push_back({fmt::format("their mass at {:.1f} tff [Msun]", epoch.time),
                     sum_of(masses) / constants::solar_mass,
                     published(epoch.of(run).percent * cloud.mass / (100 * constants::solar_mass)),
                     ""});
  }
  if (const std::vector<double> masses = sink_masses(run, end); masses.size() >= 8) {
    const auto median = masses.begin() + std::ssize(masses) / 2;
    const KsTest test = ks_test({median + 1, masses.end()},
                                [&](double m) { return 1 - std::pow(m / *median, -1.35); });
    notes.push_back({"KS probability, Salpeter's slope", test.probability, missing,
                     "for the sinks above the median mass, at the end"});
  }
  return notes;
}

}  // namespace

void declare_for_grading(Parameters& parameters, const ForeignHistory&) {
  const Cloud cloud(parameters);
  declare_sinks(parameters, cloud.sound_speed);
  declare_end_time(parameters, epochs.back().time * cloud.free_fall_time);
}

ProblemScales scales(Parameters& parameters) {
  const Cloud cloud(parameters);
  return scales_of_cloud(cloud.radius, cloud.mass, parameters.stored_number(keys::end_time));
}

cli::Verdict check(const RunFolder& run) {
  Parameters parameters = run.config();
  const Cloud cloud(parameters);
  cli::Verdict verdict;
  check_initial_state(cloud, run, verdict);
  const bool is_as_seeds =
      !cloud.compare_with_all_checks && check_against_seeds(cloud, run, verdict);
  if (is_as_seeds && !run.uses_sph()) check_final_mass(cloud, run, verdict);
  if (run.foreign() != nullptr && !cloud.compare_with_all_checks && is_like_published(cloud) &&
      run.config().stored_number(keys::end_time) >=
          epochs.back().time * cloud.free_fall_time * (1 - 1e-12)) {
    check_final_mass(cloud, run, verdict);
    check_number_of_sinks(cloud, run, verdict);
  }
  run.uses_sph() ? check_particle_resolution(run, cloud.sound_speed, verdict)
                 : check_resolution(cloud, run, is_as_seeds, verdict);
  check_budgets(cloud, run, verdict);
  if (!cloud.compare_with_all_checks) {
    check_pace(cloud, run, verdict);
  } else if (has_companions(run)) {
    check_against_all_checks(cloud, run, verdict);
  }
  for (const Note& note : census(cloud, run)) verdict.notes.push_back(note);
  cloud.field.add_note(verdict.notes);
  return verdict;
}

}  // namespace infall::problems::cluster
