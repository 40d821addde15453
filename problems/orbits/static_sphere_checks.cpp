#include <fmt/core.h>

#include "common/constants.hpp"
#include "problems/orbits/static_sphere.hpp"

namespace infall::problems::orbits {
namespace {

using namespace verify;
constexpr const char* circle = "A circular orbit in the exact sphere, from the sink's first row";

double mean_period(const SinkTrack& track, double exact_period) {
  const Vec3 start = track.position.front(), normal = cross(start, track.velocity.front());
  const double frequency = 2 * constants::pi / exact_period;
  // The lead over the exact orbit changes slowly, so rows may be several orbits apart.
  std::vector<double> lead(track.time.size());
  for (std::size_t row = 0; row < lead.size(); ++row) {
    const Vec3& r = track.position[row];
    lead[row] = std::atan2(dot(cross(start, r), normal) / norm(normal), dot(start, r)) -
                frequency * (track.time[row] - track.time.front());
  }
  return 2 * constants::pi /
         (frequency + unwrapped(lead).back() / (track.time.back() - track.time.front()));
}

/// The size of the cells that touch each sink in each snapshot, over the finest that is allowed.
std::vector<double> cells_at_sinks(const RunFolder& run) {
  const std::vector<SnapshotFile>& snapshots = run.snapshots();
  const double finest = run.finest_cell_size();
  std::vector<double> sizes;
  for (const SnapshotFile& file : snapshots) {
    const Snapshot snapshot = file.open();
    for (const SnapshotSink& sink : snapshot.sinks()) {
      const Vec3 reach = finest * Vec3{1, 1, 1};
      snapshot.for_each_cell({sink.position - reach, sink.position + reach}, [&](const Cell& cell) {
        if (norm(cell.centre - sink.position) < cell.size) sizes.push_back(cell.size / finest);
      });
    }
  }
  return sizes;
}

}  // namespace

std::vector<double> radius_errors(const SinkTrack& track) {
  std::vector<double> errors;
  errors.reserve(track.position.size());
  for (const Vec3& r : track.position) errors.push_back(norm(r) / norm(track.position.front()) - 1);
  return errors;
}

cli::Verdict check_static_sphere(const RunFolder& run) {
  Parameters parameters = run.config();
  const StaticSphere sphere(parameters);
  const std::vector<SinkTrack>& tracks = expected_tracks(run, sphere.orbit_radii.size());
  const double orbits = (tracks[0].time.back() - tracks[0].time.front()) / sphere.inner_period();
  cli::Verdict verdict{check_tracks_last(run, orbits), {}};
  for (const SinkTrack& track : tracks) {
    const double period = sphere.period(norm(track.position.front()));
    verdict.checks.push_back(check_at_most(
        {fmt::format("sink {}: radius error", track.id),
         "A relative error in the force moves the radius by as much. Federrath et al. (2010) "
         "find the circular speed 1 to 2% off on this mesh",
         circle},
        largest_magnitude(radius_errors(track)), sphere.tolerance));
    verdict.checks.push_back(check_relative(
        {fmt::format("sink {}: mean period [s]", track.id),
         "At a fixed angular momentum the period goes as the radius squared, and the mean radius "
         "is off by half the largest error, so the two share a tolerance",
         circle},
        mean_period(track, period), period, sphere.tolerance));
  }
  verdict.add(
      {"cell size at the sinks [finest cells]",
       "The finest level must follow every sink; a coarser cell would give 2", "mesh.levels"},
      [&](const Claim& claim) {
        return check_absolute(claim, largest_magnitude(cells_at_sinks(run)), 1, 1e-6);
      });
  verdict.notes = {{"circular speed [km/s]", sphere.circular_speed() / 1e5},
                   {"inner orbits", orbits}};
  return verdict;
}

}  // namespace infall::problems::orbits
