#include "problems/shared/truelove.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/shared/measures.hpp"
#include "verify/measures/periodic.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::problems {
namespace {

using namespace verify;
using constants::G;
using Place = std::array<long, 3>;  ///< in finest cells from the box's corner

constexpr double least_cells = 4;

/// `sound_speed` serves for a cell without a pressure.
double cells_per_jeans_length(const Cell& cell, double sound_speed) {
  const double pressure =
      std::isnan(cell.pressure) ? cell.density * sound_speed * sound_speed : cell.pressure;
  return std::sqrt(constants::pi * pressure / G) / (cell.density * cell.size);
}

double longest_jeans_length(const Snapshot& snapshot, const Vec3& place, double distance,
                            double sound_speed) {
  double longest = 0;
  const Vec3 corner = distance * Vec3{1, 1, 1};
  snapshot.for_each_cell({place - corner, place + corner}, [&](const Cell& cell) {
    if (norm(cell.centre - place) <= std::max(distance, cell.size))
      longest = std::max(longest, cells_per_jeans_length(cell, sound_speed) * cell.size);
  });
  return longest;
}

double total_potential(const Cell& cell, const std::vector<SnapshotSink>& sinks) {
  double potential = cell.potential;
  for (const SnapshotSink& sink : sinks)
    potential -= G * sink.mass / norm(sink.position - cell.centre);
  return potential;
}

bool is_core(const Place& place, const std::map<Place, Cell>& dense,
             const std::vector<SnapshotSink>& sinks, double reach) {
  const Cell& cell = dense.at(place);
  const double potential = total_potential(cell, sinks);
  for (int a = 0; a < 3; ++a) {
    double divergence = 0;
    for (const int side : {-1, 1}) {
      Place next = place;
      next[a] += side;
      const auto beside = dense.find(next);
      if (beside == dense.end() || total_potential(beside->second, sinks) < potential) return false;
      divergence += side * beside->second.velocity[a];
    }
    if (divergence >= 0) return false;
  }
  return std::none_of(dense.begin(), dense.end(), [&](const auto& other) {
    return norm(other.second.centre - cell.centre) <= reach &&
           total_potential(other.second, sinks) < potential;
  });
}

}  // namespace

JeansResolution::JeansResolution(const RunFolder& run, double after) {
  const double reach = run.config().stored_number(keys::accretion_radius);
  const double finest = run.finest_cell_size();
  const bool is_ours = run.foreign() == nullptr;
  const double sound_speed = is_ours ? missing : run.config().stored_number("problem.sound_speed");
  if (!is_ours && run.snapshots().back().time == 0) throw Unsupported("needs gas after the start");
  if (is_ours && run.snapshots().size() < 2)
    throw InputError("there is no snapshot after the first");
  for (const SnapshotFile& file : run.snapshots()) {
    if (file.time <= after) continue;
    const Snapshot snapshot = file.open();
    std::map<Place, Cell> dense;
    snapshot.for_each_cell([&](const Cell& cell) {
      const double cells = cells_per_jeans_length(cell, sound_speed);
      if (std::isnan(cells))
        throw InputError(file.path.string() + " holds a cell that is not a number");
      if (cell.size > 1.5 * finest) {
        fewest_cells_below_finest = std::min(fewest_cells_below_finest, cells);
      } else if (cells < 2 * least_cells) {  // so that a core's neighbours are kept too
        const Vec3 x = (cell.centre - snapshot.box().low) / finest;
        dense[{std::lround(x.x - 0.5), std::lround(x.y - 0.5), std::lround(x.z - 0.5)}] = cell;
      }
    });

    for (const SnapshotSink& sink : snapshot.sinks()) {
      least_jeans_length_at_sink = std::min(
          least_jeans_length_at_sink,
          longest_jeans_length(snapshot, sink.position, finest, sound_speed) / (2 * reach));
    }

    std::vector<const Cell*> unresolved, cores;
    for (const auto& [place, cell] : dense) {
      const auto holds = [&, centre = cell.centre](const SnapshotSink& sink) {
        return norm(nearest_image(sink.position - centre, snapshot.periods())) <= reach;
      };
      if (cells_per_jeans_length(cell, sound_speed) >= least_cells ||
          std::any_of(snapshot.sinks().begin(), snapshot.sinks().end(), holds)) {
        continue;
      }
      unresolved.push_back(&cell);
      if (is_core(place, dense, snapshot.sinks(), reach)) cores.push_back(&cell);
    }
    double all = 0, collapsing = 0;
    for (const Cell* cell : unresolved) {
      const double mass = cell->density * std::pow(cell->size, 3);
      const auto is_near = [&](const Cell* core) {
        return norm(core->centre - cell->centre) <= reach;
      };
      all += mass;
      if (std::any_of(cores.begin(), cores.end(), is_near)) collapsing += mass;
    }
    unresolved_mass = std::max(unresolved_mass, all);
    collapsing_mass = std::max(collapsing_mass, collapsing);
  }
}

void check_coarse_levels(const RunFolder& run, const ReadResolution& read, cli::Verdict& verdict) {
  verdict.add({"cells per Jeans length, coarse levels",
               "The fewest in any snapshot; refinement must keep ahead of collapse", truelove},
              [&](const Claim& claim) {
                if (run.foreign() != nullptr &&
                    read().fewest_cells_below_finest == JeansResolution::unmeasured)
                  throw Unsupported("needs a mesh with more than one level");
                return check_at_least(claim, read().fewest_cells_below_finest, 4);
              });
}

void check_unresolved_collapse(const RunFolder& run, const ReadResolution& read, double threshold,
                               cli::Verdict& verdict) {
  // A Jeans mass at the threshold: what one new sink's control volume holds.
  const double core_mass = 4 * constants::pi / 3 * threshold *
                           std::pow(run.config().stored_number(keys::accretion_radius), 3);
  verdict.add({"unresolved collapsing mass / Jeans mass",
               "Statistical: the most in any snapshot. A few cores may be waiting to become bound; "
               "one that collapses without "
               "a sink soon holds far more",
               truelove},
              [&](const Claim& claim) {
                if (run.foreign_gas() != nullptr && !run.foreign_gas()->totals.back().has_potential)
                  throw Unsupported("needs the gas's column potential");
                return check_at_most(claim, read().collapsing_mass / core_mass, 10);
              });
}

double particle_mass(const verify::RunFolder& run) {
  double heaviest = verify::missing;
  (run.foreign() != nullptr ? run.snapshot_nearest(0) : first_snapshot(run))
      .for_each_cell(
          [&](const verify::Cell& particle) { heaviest = std::fmax(heaviest, particle.mass()); });
  return heaviest;
}

void check_particle_resolution(const RunFolder& run, double sound_speed, cli::Verdict& verdict) {
  constexpr double least_particles = 100;
  verdict.add({"particles per Jeans mass",
               "At the sinks' threshold. With fewer than two kernels' worth, smoothing decides "
               "whether gas fragments",
               "Bate & Burkert (1997)"},
              [&](const Claim& claim) {
                const double threshold = run.config().stored_number(keys::density_threshold);
                if (threshold == 0) throw Unsupported("needs the run's sinks.density_threshold");
                const double length = sound_speed * std::sqrt(constants::pi / (G * threshold));
                const double jeans_mass = constants::pi / 6 * std::pow(length, 3) * threshold;
                return check_at_least(claim, jeans_mass / particle_mass(run), least_particles);
              });
}

}  // namespace infall::problems
