#include "problems/cluster/measures.hpp"

#include <algorithm>

#include "common/constants.hpp"
#include "common/fourier.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/velocity_modes.hpp"

namespace infall::problems::cluster {

bool is_like_published(const Cloud& cloud) {
  Parameters none;
  const Cloud published(none);
  const auto near = [](double a, double b) { return std::abs(a / b - 1) < 0.05; };
  return near(cloud.virial_ratio(), published.virial_ratio()) &&
         near(cloud.instability(), published.instability()) &&
         cloud.eddies.spectral_index == published.eddies.spectral_index && !cloud.field.exists();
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
  const auto modes = velocity_modes(snapshot, cloud.box_side(), n);

  const double highest = std::min(n, cloud.eddies.field_cells) / 4.0;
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
