#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/boss_bodenheimer/core.hpp"
#include "problems/boss_bodenheimer/problem.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/jeans.hpp"
#include "problems/shared/measures.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::boss_bodenheimer {
namespace {

using namespace verify;
constexpr const char* paper = "Federrath et al. (2010), section 3.5";
constexpr const char* symmetry = "The core is the same after half a turn";

bool near(double a, double b) { return std::abs(a / b - 1) < 0.01; }

Core published_core() {
  Parameters none;
  return Core(none);
}

/// Whatever surrounds it, and with at most this much noise.
bool is_published_core(const Core& core, double noise = 0) {
  const Core published = published_core();
  return !core.field.exists() && core.noise <= noise && near(core.radius, published.radius) &&
         near(core.density, published.density) && near(core.sound_speed, published.sound_speed) &&
         near(core.angular_velocity, published.angular_velocity) &&
         near(core.perturbation, published.perturbation);
}

/// The paper's times hold for its core and its sinks, and for no others.
bool is_as_published(const Core& core, const Parameters& config) {
  return is_published_core(core) && near(core.outer_pressure, published_core().outer_pressure) &&
         near(config.stored_number(keys::accretion_radius), 39 * constants::au) &&
         near(config.stored_number(keys::density_threshold), 1e-14);
}

/// The time of the first merger, or else of the run's end.
double end_of_separate_lives(const RunFolder& run) {
  double time = HUGE_VAL;
  for (const SinkTrack& sink : run.sinks()) time = std::min(time, sink.time.back());
  return time;
}

/// Those that formed off the axis, in order. By the symmetry they come in pairs.
std::vector<const SinkTrack*> sinks_off_axis(const RunFolder& run) {
  const double reach = run.uses_sph() || run.foreign() != nullptr
                           ? std::max(run.config().stored_number(keys::accretion_radius),
                                      1e-3 * run.config().stored_number("problem.radius"))
                           : 0.1 * run.finest_cell_size();
  std::vector<const SinkTrack*> sinks;
  for (const SinkTrack& sink : run.sinks()) {
    if (!(std::hypot(sink.position.front().x, sink.position.front().y) <= reach))
      sinks.push_back(&sink);
  }
  return sinks;
}

std::pair<const SinkTrack&, const SinkTrack&> first_pair(const RunFolder& run) {
  const auto sinks = sinks_off_axis(run);
  if (sinks.size() < 2) throw InputError("fewer than two sinks formed off the axis");
  return {*sinks[0], *sinks[1]};
}

/// The largest value of `difference` between the first pair, until a merger ends the symmetry.
template <class Difference>
double largest_asymmetry(const RunFolder& run, const Difference& difference) {
  const auto [a, b] = first_pair(run);
  const double end = end_of_separate_lives(run);
  std::vector<double> values;
  for (std::size_t row = 0; row < b.time.size() && b.time[row] <= end; ++row) {
    values.push_back(difference(a.mass_at(b.time[row]), a.position_at(b.time[row]), b.mass[row],
                                b.position[row]));
  }
  return largest_magnitude(values);
}

/// The column density along the line between the two sinks, over that along a line across it.
double bar_contrast(const RunFolder& run, double time) {
  if (run.foreign() != nullptr && run.foreign_gas() == nullptr) return missing;
  const Snapshot snapshot = run.snapshot_nearest(time);
  const auto [a, b] = first_pair(run);
  const Vec3 arm = 0.5 * (a.position_at(snapshot.time()) - b.position_at(snapshot.time()));
  if (std::abs(snapshot.time() / time - 1) > 0.01 || !(norm(arm) > 0)) return missing;
  const auto column = [&](const Vec3& at) {
    return column_density(snapshot, 2, at, 0.2 * norm(arm), 1).values[0];
  };
  return column(0.5 * arm) / column(0.5 * cross({0, 0, 1}, arm));
}

std::vector<Note> notes(const Core& core, const RunFolder& run, bool as_published) {
  if (sinks_off_axis(run).size() < 2) return {};
  const auto published = [&](double value) { return as_published ? value : missing; };
  const SinkCensus census(run);
  const double tff = core.free_fall_time, end = census.end();
  const double merger = end_of_separate_lives(run);
  return {{"first sinks [tff]", run.sink(0).time.front() / tff, published(1.26), ""},
          {"bar contrast at 1.29 tff", bar_contrast(run, 1.29 * tff), missing,
           "column density between the sinks over that beside them; the paper sees a bar then"},
          {"third sink [tff]", run.sinks().size() > 2 ? run.sink(2).time.front() / tff : missing,
           published(1.29), "blank if there was none"},
          {"first merger [tff]", merger < end ? merger / tff : missing, published(1.33),
           "blank if there was none"},
          {"sinks formed in all", static_cast<double>(run.sinks().size()), published(3), ""},
          {"accreted fraction at the end", census.mass.back() / core.mass(), published(0.23), ""}};
}

/// A field or a faster spin can hold the core up, and with less spin the first sink forms on the
/// axis. One that forms anywhere else must have a twin.
bool expects_pair(const Core& core, const RunFolder& run) {
  if (is_published_core(core) || core.noise > 0) return core.noise == 0;
  const auto sinks = sinks_off_axis(run);
  // In SPH the noise around an older sink decides where the next forms.
  return !sinks.empty() && (!run.uses_sph() || sinks.front() == &run.sink(0));
}

/// Without a sink, the gas must not have collapsed either.
Check check_no_collapse(const Claim& claim, const Core& core, const RunFolder& run) {
  const double radius = run.config().stored_number(keys::accretion_radius);
  return check_at_most(claim,
                       largest_magnitude(run.history().column("max_density")) /
                           jeans_density(core.sound_speed, radius),
                       10);
}

bool is_confined(const Core& core) { return near(core.outer_pressure, 1); }

/// Only for the paper's core, and only once the bar is resolved. Another code's sinks stand for its
/// cells, and are taken to be small enough if it does not say.
bool has_known_outcome(const Core& core, const RunFolder& run) {
  const double cell = run.foreign() != nullptr
                          ? run.config().stored_number(keys::accretion_radius) / 2.5
                          : run.finest_cell_size();
  return is_published_core(core, 0.01) && cell <= 32 * constants::au &&
         (is_confined(core) || near(core.outer_pressure, published_core().outer_pressure));
}

/// Of each sink that has formed by that time, and zero for one that has merged.
std::vector<double> final_masses(const RunFolder& run, double time) {
  if (run.sinks().empty()) return {};
  const SinkCensus census(run);
  // Another code's rows need not land on it.
  const double nearest =
      std::ranges::min(census.time, {}, [&](double t) { return std::abs(t - time); });
  if (std::abs(nearest / time - 1) < 0.003) time = nearest;
  const auto is_late = [&](const SinkTrack& sink) { return sink.time.front() > time; };
  if (run.foreign() != nullptr &&
      (time > census.end() || (is_late(run.sink(0)) && run.sink(0).time.size() < 2)))
    throw Unsupported(fmt::format("needs a row of the sinks at {:.4g} s, or on both sides", time));
  std::vector<double> masses;
  for (const SinkTrack& sink : run.sinks()) {
    if (!is_late(sink)) masses.push_back(sink.time.back() < time ? 0 : sink.mass_at(time));
  }
  return masses;
}

void check_outcome(const Core& core, const RunFolder& run, cli::Verdict& verdict) {
  const double end = run.config().stored_number(keys::end_time);
  if (!has_known_outcome(core, run) || std::abs(end / core.free_fall_time - 1.35) > 1e-3) return;
  verdict.add(
      {"sinks formed", "A pair, and perhaps one or two more in the bar between them", paper},
      [&](const Claim& claim) {
        return check_absolute(claim, static_cast<double>(final_masses(run, end).size()), 3, 1);
      });
  const bool is_sharp = has_sharp_tolerances(run);
  if (run.uses_sph() && is_sharp) return;
  verdict.add(
      {"share of the core in sinks",
       is_sharp ? "At 1.35 free-fall times. Three times the change that halving the cell makes"
                : "At 1.35 free-fall times. Methods differ by a few hundredths",
       "This core with a finest cell of 16 AU; the paper finds 0.23 with cold surroundings"},
      [&](const Claim& claim) {
        const std::vector<double> masses = final_masses(run, end);
        const auto check = [&](double mass) {
          return check_absolute(claim, mass / core.mass(), is_confined(core) ? 0.345 : 0.2,
                                (is_confined(core) ? 0.03 : 0.015) * (is_sharp ? 1 : 4));
        };
        // A run of ours records it twice, and both must be right.
        const Check of_tracks = check(std::accumulate(masses.begin(), masses.end(), 0.0));
        return of_tracks.passed && run.foreign() == nullptr ? check(SinkCensus(run).mass.back())
                                                            : of_tracks;
      });
}

void check_pair(const Core& core, const RunFolder& run, bool as_published, cli::Verdict& verdict) {
  const bool sph = run.uses_sph();
  // In the paper's core round-off grows to 1e-7 at most. More sinks, in another, amplify it
  // further.
  const bool is_sharp = has_sharp_tolerances(run);
  const double asymmetry = sph || !is_sharp ? 0.05 : is_published_core(core) ? 1e-5 : 0.01;
  const std::string seed =
      sph ? "the tree's errors seed it, and a young sink holds only about a hundred particles"
      : is_sharp ? "only round-off seeds it"
                 : "a method need not keep the symmetry to round-off";
  const auto doubt = [&] {
    return doubt_of_formation(run, first_pair(run).second, 0.03 * core.free_fall_time) /
           core.free_fall_time;
  };
  verdict.add({"delay of the second sink [tff]",
               sph ? "The tree's errors may put the two a step or so apart"
                   : "Round-off may put the two a step or so apart",
               symmetry},
              [&](const Claim& claim) {
                const auto [a, b] = first_pair(run);
                return check_at_most(
                    claim, std::abs(b.time.front() - a.time.front()) / core.free_fall_time,
                    0.005 + doubt());
              });
  if (as_published || (run.foreign() != nullptr && has_known_outcome(core, run))) {
    verdict.add(
        {"time of formation [tff]",
         as_published ? "The paper does not give the boundaries or the refinement, which shift it"
                      : "Larger sinks than the paper's form earlier, by up to 0.04",
         paper},
        [&](const Claim& claim) {
          return check_absolute(claim, first_pair(run).second.time.front() / core.free_fall_time,
                                1.26, (as_published ? 0.03 : 0.06) + doubt());
        });
  }
  verdict.add({"mass difference of the pair",
               "Relative, and the largest before any merger; " + seed, symmetry},
              [&](const Claim& claim) {
                return check_at_most(
                    claim,
                    largest_asymmetry(run, [](double m1, const Vec3&, double m2,
                                              const Vec3&) { return 2 * (m1 - m2) / (m1 + m2); }),
                    asymmetry);
              });
  verdict.add({"pair's midpoint / separation", "The largest before any merger; " + seed, symmetry},
              [&](const Claim& claim) {
                require_positions(run);
                return check_at_most(
                    claim,
                    largest_asymmetry(run,
                                      [](double, const Vec3& x1, double, const Vec3& x2) {
                                        return 0.5 * norm(x1 + x2) / norm(x1 - x2);
                                      }),
                    asymmetry);
              });
}

void check_angular_momentum(const Core& core, const RunFolder& run, cli::Verdict& verdict) {
  verdict.add({"initial angular momentum",
               run.uses_sph() ? "The particles sample the core at a finite number of points"
                              : "Cells cut by the edge are sampled at a finite number of points, "
                                "and any noise moves some mass",
               "2/5 M R^2 Omega"},
              [&](const Claim& claim) {
                if (run.foreign() != nullptr) first_snapshot(run);
                return check_relative(claim, run.history().column("lz").front(),
                                      core.angular_momentum(), 0.01 + 0.3 * core.noise);
              });
  if (core.field.exists() && run.foreign() != nullptr) return;  // Torques carry it out of the box.
  if (core.field.exists() && !counts_outflow(run)) {
    const auto& momentum = run.history().column("lz");
    return verdict.notes.push_back({"angular momentum lost", 1 - momentum.back() / momentum.front(),
                                    missing,
                                    "not checked, as magnetic torques carry it out of the box"});
  }
  verdict.add(
      {"change of angular momentum",
       run.foreign() != nullptr ? "The largest in any snapshot, with spins. The paper reports 2%, "
                                  "and what leaves the box is not counted"
       : run.uses_sph()
           ? "The largest, with spins. The tree's forces, and those between particles on different "
             "steps, do not quite balance"
           : "The largest, with spins and what has left the box. A Cartesian mesh conserves it "
             "only to its truncation "
             "error; the paper reports 2%",
       "Conservation"},
      [&](const Claim& claim) {
        const double change = largest_magnitude(budget_change(run, "lz"));
        return check_at_most(
            claim,
            change / (run.foreign() != nullptr ? core.angular_momentum()
                                               : run.history().column("lz").front()),
            core.angular_momentum_tolerance);
      });
}

}  // namespace

void declare_for_grading(Parameters& parameters, const ForeignHistory&) {
  constexpr const char* tolerance = "checks.angular_momentum_tolerance";
  if (!wants_sharp_tolerances(parameters))  // It overrides the preset's, but not the user's.
    parameters.load(parse_assignment(fmt::format("{}=0.03", tolerance)), Parameters::Source::text);
  const Core core(parameters);
  declare_sinks(parameters, core.sound_speed);
  declare_end_time(parameters, 1.35 * core.free_fall_time);
}

ProblemScales scales(Parameters& parameters) {
  const Core core(parameters);
  return scales_of_cloud(core.radius, core.mass(), parameters.stored_number(keys::end_time));
}

cli::Verdict check(const RunFolder& run) {
  Parameters parameters = run.config();
  const Core core(parameters);
  const bool as_published = is_as_published(core, run.config());
  cli::Verdict verdict;
  if (expects_pair(core, run)) {
    check_pair(core, run, as_published, verdict);
    verdict.notes = notes(core, run, as_published);
  } else {
    if (core.noise > 0) verdict.notes = notes(core, run, false);
    if (verdict.notes.empty())
      verdict.notes.push_back({"sinks formed in all", static_cast<double>(run.sinks().size())});
    verdict.notes.push_back(
        {.name =
             run.foreign() != nullptr ? "the pair's symmetry" : "not checked: the pair's symmetry",
         .text = core.noise > 0 ? "problem.noise breaks it" : "no pair came first"});
  }
  if (run.sinks().empty() && !core.field.exists()) {
    verdict.add({"densest gas / Jeans density",
                 "No sink formed, so no gas may be far beyond the density whose Jeans length is a "
                 "sink's diameter. Heating holds up some",
                 "Truelove et al. (1997)"},
                [&](const Claim& claim) { return check_no_collapse(claim, core, run); });
  }
  check_outcome(core, run, verdict);
  check_angular_momentum(core, run, verdict);
  check_momentum(run, core.mass() * core.radius / core.free_fall_time, verdict);
  check_energy(run, run.uses_sph() ? 0.02 : 5e-3, verdict);
  core.field.add_note(verdict.notes);
  return verdict;
}

}  // namespace infall::problems::boss_bodenheimer
