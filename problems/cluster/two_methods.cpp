#include "problems/cluster/two_methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/shared/measures.hpp"

namespace infall::problems::cluster {
namespace {

using namespace verify;
constexpr const char* paper = "Federrath et al. (2010), section 4.3";

Cloud cloud_of(const RunFolder& run) {
  Parameters parameters = run.config();
  return Cloud(parameters);
}

bool is_near(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); }

double last_of(const RunFolder& run, const char* column) {
  const auto& values = run.history().column(column);
  if (values.empty() || !std::isfinite(values.back()))
    throw InputError(fmt::format("{} has no last value of {}", run.path().string(), column));
  return values.back();
}

Census census_at(const RunFolder& run, double time) { return {time, sink_masses(run, time)}; }

/// At the row of the history whose mass in sinks is nearest to `mass`, and if possible at most
/// `limit`. Between rows the sinks that have just formed, and their mass, are not known.
Census census_nearest(const RunFolder& run, double mass, double limit) {
  const auto& held = run.history().column("sink_mass");
  const auto row = std::ranges::min_element(held, {}, [&](double value) {
    return std::tuple(!(value > 0), value > limit, std::abs(value - mass));
  });
  return census_at(run, run.history().column("time")[row - held.begin()]);
}

/// The mass and momentum at the points of a coarse grid. Weights that fall linearly with distance
/// keep the result from hanging on which side of a line a row of particles lies.
struct CoarseFlow {
  static constexpr int n = 17;
  std::vector<double> mass = std::vector<double>(std::size_t{n} * n * n);
  std::vector<Vec3> momentum = std::vector<Vec3>(mass.size());

  CoarseFlow(const Cloud& cloud, const Snapshot& snapshot) {
    snapshot.for_each_cell([&](const Cell& cell) {
      if (!(norm(cell.centre) < cloud.radius)) return;
      for (int corner = 0; corner < 8; ++corner) {
        int index = 0;
        double share = cell.mass();
        for (int a = 0; a < 3; ++a) {
          const double place = 0.5 * (n - 1) * (cell.centre[a] / cloud.radius + 1);
          const int point = std::min(static_cast<int>(place), n - 2) + (corner >> a & 1);
          index = n * index + point;
          share *= 1 - std::abs(place - point);
        }
        mass[index] += share;
        momentum[index] += share * cell.velocity;
      }
    });
  }
};

double rms_difference(const CoarseFlow& a, const CoarseFlow& b) {
  double sum = 0, weight = 0;
  for (std::size_t i = 0; i < a.mass.size(); ++i) {
    const double common = std::min(a.mass[i], b.mass[i]);
    if (common == 0) continue;
    const Vec3 difference = a.momentum[i] / a.mass[i] - b.momentum[i] / b.mass[i];
    sum += common * dot(difference, difference);
    weight += common;
  }
  return std::sqrt(sum / weight);
}

/// From the particles as they were placed, whichever parameter chose their number.
double smoothing_length_at_threshold(const RunFolder& run) {
  const double kernel_mass = run.config().stored_number(keys::neighbours) * particle_mass(run);
  const double volume = kernel_mass / run.config().stored_number(keys::density_threshold);
  return 0.5 * std::cbrt(volume / (4 * constants::pi / 3));
}

}  // namespace

double Census::mass() const { return std::accumulate(masses.begin(), masses.end(), 0.0); }

TwoMethods::TwoMethods(const RunFolder& mesh, const RunFolder& sph)
    : mesh_(mesh), sph_(sph), cloud_(cloud_of(mesh)) {
  const Cloud other = cloud_of(sph);
  if (!is_near(cloud_.mass, other.mass) || !is_near(cloud_.radius, other.radius)) {
    throw InputError(fmt::format(
        "{} and {} differ in problem.mass or problem.radius; methods are compared on one cloud",
        mesh.path().string(), sph.path().string()));
  }
}

std::vector<CensusPair> TwoMethods::at_equal_times() const {
  const double end = std::min(last_of(mesh_, "time"), last_of(sph_, "time"));
  std::vector<CensusPair> pairs;
  for (const Epoch& epoch : epochs) {
    const double time = epoch.time * cloud_.free_fall_time;
    if (time < end && !is_near(time, end))
      pairs.push_back({census_at(mesh_, time), census_at(sph_, time)});
  }
  pairs.push_back({census_at(mesh_, end), census_at(sph_, end)});
  return pairs;
}

std::vector<CensusPair> TwoMethods::at_equal_masses() const {
  const double most = std::min(last_of(mesh_, "sink_mass"), last_of(sph_, "sink_mass"));
  std::vector<CensusPair> pairs;
  for (std::size_t i = 1; i < epochs.size() && most > 0; ++i) {
    const double mass = std::min(epochs[i].mesh.percent / 100 * cloud_.mass, most);
    // SPH leads, since its rows lie further apart.
    const Census sph = census_nearest(sph_, mass, most);
    if (pairs.empty() || sph.time != pairs.back().sph.time)
      pairs.push_back({census_nearest(mesh_, sph.mass(), std::numeric_limits<double>::max()), sph});
    if (mass == most) break;
  }
  return pairs;
}

CensusPair TwoMethods::at_last_equal_mass() const {
  const std::vector<CensusPair> pairs = at_equal_masses();
  if (pairs.empty()) throw InputError("no sink formed in one run, or in both");
  return pairs.back();
}

std::vector<std::string> TwoMethods::differences() const {
  std::vector<std::string> sentences;
  for (const char* key : {"problem.seed", "problem.sound_speed", "problem.velocity_dispersion",
                          "problem.spectral_index", "problem.field_cells", "problem.field_strength",
                          "sinks.accretion_radius", "sinks.density_threshold"}) {
    const auto value = [&](const RunFolder& run) {
      return run.config().given(key) ? run.config().stored_number(key) : 0;
    };
    if (is_near(value(mesh_), value(sph_))) continue;
    sentences.push_back(fmt::format("The runs are not matched: {} is {:g} in AMR and {:g} in SPH.",
                                    key, value(mesh_), value(sph_)));
  }
  return sentences;
}

std::vector<TwoMethods::SnapshotPair> TwoMethods::snapshots_at_equal_times() const {
  std::vector<SnapshotPair> pairs;
  for (const SnapshotFile& a : mesh_.snapshots()) {
    for (const SnapshotFile& b : sph_.snapshots()) {
      if (is_near(a.time, b.time)) pairs.push_back({a, b});
    }
  }
  if (pairs.empty()) throw InputError("the runs have no snapshots of one time");
  return pairs;
}

TwoMethods::SnapshotPair TwoMethods::snapshots_nearest_equal_mass() const {
  const auto nearest = [](const RunFolder& run, double mass) {
    if (run.snapshots().empty())
      throw InputError(fmt::format("{} has no snapshots", run.path().string()));
    return *std::ranges::min_element(run.snapshots(), {}, [&](const SnapshotFile& file) {
      return std::abs(census_at(run, file.time).mass() - mass);
    });
  };
  const SnapshotFile first = nearest(mesh_, at_last_equal_mass().mesh.mass());
  return {first, nearest(sph_, census_at(mesh_, first.time).mass())};
}

cli::Verdict TwoMethods::check() const {
  cli::Verdict verdict;
  if (cloud_.velocity_dispersion > 0) {
    verdict.add({"first velocities' difference / rms",
                 "Averaged over an eighth of the radius, which cells and particles sample "
                 "differently. Two seeds give 1.4",
                 "Both runs start from one field"},
                [&](const Claim& claim) {
                  const double difference = rms_difference({cloud_, first_snapshot(mesh_)},
                                                           {cloud_, first_snapshot(sph_)});
                  return check_at_most(claim, difference / cloud_.velocity_dispersion, 0.1);
                });
  }
  verdict.add({"smoothing length / finest cell",
               "At the sinks' threshold, so that a Jeans length spans as many of each. The paper "
               "asks for about 1, and its two million particles give 0.5",
               "Federrath et al. (2010), section 4.2"},
              [&](const Claim& claim) {
                return check_absolute(
                    claim, smoothing_length_at_threshold(sph_) / mesh_.finest_cell_size(), 1, 0.6);
              });
  verdict.add({"enclosed mass's difference / cloud",
               "The largest at any radius, in the snapshots up to 0.9 tff, when the paper's codes "
               "part ways. The mesh's hot gas makes up to 3%, and a lead of 0.03 tff makes 7%",
               paper},
              [&](const Claim& claim) {
                std::vector<double> differences;
                for (const auto& [a, b] : snapshots_at_equal_times()) {
                  if (a.time == 0 || a.time > epochs[1].time * cloud_.free_fall_time * (1 + 1e-9))
                    continue;
                  const auto one = cloud_profile(cloud_, Snapshot(a.path)).enclosed_mass;
                  const auto other = cloud_profile(cloud_, Snapshot(b.path)).enclosed_mass;
                  for (std::size_t i = 0; i < one.size(); ++i)
                    differences.push_back((other[i] - one[i]) / cloud_.mass);
                }
                if (differences.empty())
                  return not_evaluated(claim, "the runs share no snapshot in that time");
                return check_at_most(claim, largest_magnitude(differences), 0.1);
              });
  verdict.add({"SPH's delay to equal mass [tff]",
               "Statistical. The paper's own SPH run is 0.06 ahead of its mesh", paper},
              [&](const Claim& claim) {
                const auto [mesh, sph] = at_last_equal_mass();
                return check_absolute(claim, (sph.time - mesh.time) / cloud_.free_fall_time, 0,
                                      0.1);
              });
  verdict.add({"sinks in SPH at equal mass",
               "Statistical: three standard deviations of the difference of two Poisson counts. "
               "The paper has 50 against 49",
               "The sinks on the mesh"},
              [&](const Claim& claim) {
                const CensusPair pair = at_last_equal_mass();
                const auto on_mesh = static_cast<double>(pair.mesh.masses.size());
                const auto in_sph = static_cast<double>(pair.sph.masses.size());
                return check_absolute(claim, in_sph, on_mesh, 3 * std::sqrt(on_mesh + in_sph));
              });
  verdict.add(
      {"KS probability at equal mass",
       "Statistical: one mass function fails this once in a hundred. The paper has 0.55", paper},
      [&](const Claim& claim) {
        return check_at_least(claim, at_last_equal_mass().ks_test().probability, 0.01);
      });
  return verdict;
}

}  // namespace infall::problems::cluster
