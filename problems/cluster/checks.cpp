#include <fmt/core.h>

#include <numeric>

#include "common/constants.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/cluster/problem.hpp"
#include "verify/statistics.hpp"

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
    const double cold = std::max(0.0, cell.density - cloud.density() / 100) / 0.99;
    kinetic += 0.5 * cold * std::pow(cell.size, 3) * dot(cell.velocity, cell.velocity);
  });
  return kinetic / (0.6 * G * cloud.mass * cloud.mass / cloud.radius);
}

void check_initial_state(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  if (cloud.velocity_dispersion == 0) return;
  std::optional<Spectrum> spectrum;
  const auto modes = [&]() -> const Spectrum& {
    return spectrum ? *spectrum : spectrum.emplace(cloud, run);
  };
  verdict.add({"slope of the spectrum",
               "Statistical: five standard errors of a fit to all well-resolved modes",
               "problem.spectral_index"},
              [&](const Claim& claim) {
                const LineFit fit =
                    fit_line(logarithms(modes().wave_number), logarithms(modes().power));
                return check_absolute(claim, fit.slope, cloud.spectral_index, 5 * fit.slope_error);
              });
  verdict.add(
      {"compressive share of the power",
       "Averaging over cells aliases a little; a field that was not made divergence-free has a "
       "third",
       "Zero divergence"},
      [&](const Claim& claim) { return check_at_most(claim, modes().compressive_share, 0.01); });
  verdict.add(
      {"kinetic / gravitational energy",
       "Eddies smaller than a cell are averaged away, and hold up to this much of the energy",
       "(1/2) M sigma^2 over (3/5) G M^2 / R; 0.25 for the paper's cloud"},
      [&](const Claim& claim) {
        return check_relative(claim, virial_ratio(cloud, run.snapshot_nearest(0)),
                              cloud.virial_ratio(), 0.1);
      });
}

/// Where a Jeans length spans fewer than four cells (Truelove et al. 1997), over all snapshots.
struct Unresolved {
  double fewest_cells_below_finest = 1e3;  ///< per Jeans length
  double largest_share = 0;                ///< of the cloud's mass, outside the sinks

  Unresolved(const Cloud& cloud, const RunFolder& run) {
    const double reach = run.config().stored_number("sinks.accretion_radius");
    const Vec3 box = run.config().stored_vector("mesh.box_size");
    const double finest = std::max({box.x, box.y, box.z}) /
                          run.config().stored_number("mesh.base_cells") /
                          std::exp2(run.config().stored_number("mesh.levels"));
    if (run.snapshots().size() < 2) throw InputError("there is no snapshot after the first");
    for (const SnapshotFile& file : run.snapshots()) {
      const Snapshot snapshot(file.path);
      double mass = 0;
      snapshot.for_each_cell([&](const Cell& cell) {
        const double cells =
            std::sqrt(constants::pi * cell.pressure / G) / (cell.density * cell.size);
        if (std::isnan(cells))
          throw InputError(file.path.string() + " holds a cell that is not a number");
        if (cell.size > 1.5 * finest)
          fewest_cells_below_finest = std::min(fewest_cells_below_finest, cells);
        if (cells >= 4) return;
        const auto holds = [&](const SnapshotSink& sink) {
          return norm(sink.position - cell.centre) <= reach;
        };
        if (std::none_of(snapshot.sinks().begin(), snapshot.sinks().end(), holds))
          mass += cell.density * std::pow(cell.size, 3);
      });
      largest_share = std::max(largest_share, mass / cloud.mass);
    }
  }
};

void check_resolution(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  std::optional<Unresolved> unresolved;
  const auto read = [&]() -> const Unresolved& {
    return unresolved ? *unresolved : unresolved.emplace(cloud, run);
  };
  verdict.add({"cells per Jeans length, coarse levels",
               "The fewest in any snapshot; refinement must keep ahead of collapse",
               "Truelove et al. (1997)"},
              [&](const Claim& claim) {
                return check_at_least(claim, read().fewest_cells_below_finest, 4);
              });
  verdict.add({"unresolved mass outside sinks / cloud",
               "Statistical: shocked sheets and cores that are not yet bound may pass the limit, "
               "and are rightly refused "
               "a sink; gas that collapses must not stay there",
               "Truelove et al. (1997)"},
              [&](const Claim& claim) { return check_at_most(claim, read().largest_share, 0.1); });
}

void check_momentum(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  verdict.add({"change of momentum / (M v_ff)",
               "The hot gas, which has 3% of the mass, flows through the open box", "Conservation"},
              [&](const Claim& claim) {
                std::vector<double> changes;
                for (const char* name : {"px", "py", "pz"}) {
                  const auto& momentum = run.history().column(name);
                  for (const double value : momentum) changes.push_back(value - momentum.front());
                }
                const double speed =
                    std::hypot(cloud.radius / cloud.free_fall_time, cloud.velocity_dispersion);
                return check_at_most(claim, largest_magnitude(changes) / (cloud.mass * speed),
                                     0.03);
              });
}

std::vector<Note> census(const Cloud& cloud, const RunFolder& run) {
  const double end = run.history().column("time").back();
  const auto published = [&](double value) { return is_like_published(cloud) ? value : missing; };
  std::vector<Note> notes;
  for (const Epoch& epoch : epochs) {
    if (epoch.time * cloud.free_fall_time > end * (1 + 1e-12)) break;
    const std::vector<double> masses = sink_masses(run, epoch.time * cloud.free_fall_time);
    notes.push_back({fmt::format("sinks at {:.1f} tff", epoch.time),
                     static_cast<double>(masses.size()), published(epoch.sinks), ""});
    notes.push_back({fmt::format("their mass at {:.1f} tff [Msun]", epoch.time),
                     sum_of(masses) / constants::solar_mass,
                     published(epoch.solar_masses * cloud.mass / (100 * constants::solar_mass)),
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

cli::Verdict check(const RunFolder& run) {
  Parameters parameters = run.config();
  const Cloud cloud(parameters);
  cli::Verdict verdict;
  check_initial_state(cloud, run, verdict);
  check_resolution(cloud, run, verdict);
  check_momentum(cloud, run, verdict);
  const Epoch& last = epochs.back();
  if (is_like_published(cloud) && run.config().stored_number("run.end_time") >=
                                      last.time * cloud.free_fall_time * (1 - 1e-12)) {
    verdict.add({"mass in sinks at 1.1 tff / cloud",
                 "Statistical: the paper's random field is not ours, and the few largest eddies "
                 "set the pace of collapse",
                 paper},
                [&](const Claim& claim) {
                  return check_absolute(
                      claim,
                      sum_of(sink_masses(run, last.time * cloud.free_fall_time)) / cloud.mass,
                      last.solar_masses / 100, 0.2);
                });
  }
  verdict.notes = census(cloud, run);
  return verdict;
}

}  // namespace infall::problems::cluster
