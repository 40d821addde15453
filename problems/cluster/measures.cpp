#include "problems/cluster/measures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/fourier.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"

namespace infall::problems::cluster {
namespace {

using Grid = std::vector<std::complex<double>>;

/// The mean velocity in each of n³ cubes that fill the field's period.
std::array<Grid, 3> velocity_on_grid(const verify::Snapshot& snapshot, double side, int n) {
  std::array<Grid, 3> grid;
  std::vector<double> volume(std::size_t{1} * n * n * n);
  for (Grid& component : grid) component.resize(volume.size());
  snapshot.for_each_cell([&](const verify::Cell& cell) {
    int index = 0;
    for (int a = 2; a >= 0; --a) {
      const double place = std::floor((cell.centre[a] / side + 0.5) * n);
      if (!(place >= 0 && place < n)) return;
      index = n * index + static_cast<int>(place);
    }
    const double dv = cell.size * cell.size * cell.size;
    volume[index] += dv;
    for (int a = 0; a < 3; ++a) grid[a][index] += dv * cell.velocity[a];
  });
  for (std::size_t i = 0; i < volume.size(); ++i) {
    if (volume[i] == 0)
      throw InputError("the mesh does not cover one period of the velocity field");
    for (Grid& component : grid) component[i] /= volume[i];
  }
  return grid;
}

}  // namespace

bool is_like_published(const Cloud& cloud) {
  Parameters none;
  const Cloud published(none);
  const auto near = [](double a, double b) { return std::abs(a / b - 1) < 0.05; };
  return near(cloud.virial_ratio(), published.virial_ratio()) &&
         near(cloud.instability(), published.instability()) &&
         cloud.spectral_index == published.spectral_index && !cloud.field.exists();
}

namespace {

/// A sinks.csv that lacks rows would pass for a smaller cluster.
void require_all_sinks(const verify::RunFolder& run, double time) {
  const auto& times = run.history().column("time");
  const auto row = std::ranges::find_if(times, [&](double t) { return t >= time; });
  const double wanted = run.history().column("sinks")[row - times.begin()];
  const auto found = std::ranges::count_if(run.sinks(), [&](const verify::SinkTrack& sink) {
    return std::ranges::binary_search(sink.time, *row);
  });
  if (static_cast<double>(found) == wanted) return;
  throw InputError(fmt::format("{} has {} sinks at t = {:.4g} s, but history.csv has {}",
                               (run.path() / "sinks.csv").string(), found, *row, wanted));
}

}  // namespace

double slack_of_end(const verify::RunFolder& run) {
  return run.foreign() != nullptr ? 0.003 : 1e-12;
}

std::vector<double> sink_masses(const verify::RunFolder& run, double time) {
  double end = run.foreign() == nullptr ? run.history().column("time").back() : 0;
  if (run.foreign() != nullptr) {
    if (run.sinks().empty()) return {};
    for (const verify::SinkTrack& sink : run.sinks()) end = std::max(end, sink.time.back());
  }
  if (!(time <= end * (1 + slack_of_end(run))))
    throw InputError(fmt::format("the run ends before t = {:.4g} s", time));
  if (run.foreign() == nullptr) require_all_sinks(run, std::min(time, end));
  std::vector<double> masses;
  for (const verify::SinkTrack& sink : run.sinks()) {
    time = std::min(time, end);
    if (time < sink.time.front() || time > sink.time.back()) continue;
    masses.push_back(sink.mass_at(time));
    if (!std::isfinite(masses.back()))
      throw InputError(fmt::format("sink {} has no finite mass", sink.id));
  }
  std::sort(masses.begin(), masses.end());
  return masses;
}

double particle_mass(const verify::RunFolder& run) {
  double heaviest = verify::missing;
  (run.foreign() != nullptr ? run.snapshot_nearest(0) : first_snapshot(run))
      .for_each_cell(
          [&](const verify::Cell& particle) { heaviest = std::fmax(heaviest, particle.mass()); });
  return heaviest;
}

verify::RadialProfile cloud_profile(const Cloud& cloud, const verify::Snapshot& snapshot) {
  const auto edges = verify::logarithmic_edges(0.04 * cloud.radius, 1.2 * cloud.radius, 20);
  verify::RadialProfile profile = radial_profile(snapshot, {}, {}, edges);
  for (const verify::SnapshotSink& sink : snapshot.sinks()) {
    for (std::size_t i = 1; i < edges.size(); ++i)
      profile.enclosed_mass[i - 1] += norm(sink.position) < edges[i] ? sink.mass : 0;
  }
  return profile;
}

Spectrum::Spectrum(const Cloud& cloud, const verify::RunFolder& run) {
  const verify::Snapshot snapshot = first_snapshot(run);
  int n = std::max(4, static_cast<int>(cloud.box_side() / run.base_cell_size() + 1e-6));
  while (n > 64 && n % 2 == 0) n /= 2;
  std::array<Grid, 3> modes = velocity_on_grid(snapshot, cloud.box_side(), n);
  for (Grid& component : modes) fourier_transform(component, n, -1);

  const double highest = std::min(n, cloud.field_cells) / 4.0;
  for (int i = 0; i < n * n * n; ++i) {
    const auto along_axis = [&](int index) -> double { return infall::wave_number(index % n, n); };
    const Vec3 k{along_axis(i), along_axis(i / n), along_axis(i / (n * n))};
    // A real field's modes come in equal pairs; one of each is kept.
    const bool is_twin = k.z < 0 || (k.z == 0 && (k.y < 0 || (k.y == 0 && k.x <= 0)));
    if (is_twin || norm(k) > highest) continue;
    double total = 0, window = 1;
    std::complex<double> along = 0;
    for (int a = 0; a < 3; ++a) {
      total += std::norm(modes[a][i]);
      along += modes[a][i] * (k[a] / norm(k));
      const double phase = constants::pi * k[a] / n;
      if (phase != 0) window *= std::sin(phase) / phase;  // what averaging over a cell has damped
    }
    wave_number.push_back(norm(k));
    power.push_back(total / (window * window * std::pow(n, 6)));
    compressive_share += std::norm(along) / total;
  }
  compressive_share /= static_cast<double>(power.size());
}

}  // namespace infall::problems::cluster
