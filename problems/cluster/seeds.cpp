#include "problems/cluster/seeds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "common/keys.hpp"
#include "problems/cluster/measures.hpp"
#include "problems/shared/grading.hpp"

namespace infall::problems::cluster {
namespace {

using namespace verify;

struct Scatter {
  double mean, deviation;
};

/// Of seeds 1 to `seeds` of the default cloud, with sinks of 3.03 cells.
struct Ensemble {
  bool sph;
  double cells_in_radius;  ///< the cloud's radius over the finest cell
  int seeds;
  double deviations;  ///< allowed; more for fewer seeds, whose scatter is itself uncertain
  Scatter onset, sinks, share;
};
constexpr std::array<Ensemble, 4> ensembles{
    {{false, 51.85, 16, 3.5, {0.841, 0.023}, {11.8, 2.8}, {0.417, 0.060}},
     {false, 103.7, 6, 4, {0.880, 0.014}, {33.3, 5.9}, {0.386, 0.058}},
     {true, 51.85, 16, 3.5, {0.863, 0.017}, {20.5, 2.4}, {0.450, 0.061}},
     {true, 103.7, 6, 4, {0.905, 0.019}, {46.7, 6.7}, {0.389, 0.060}}}};

/// In SPH the particles must be as many as the presets have for those sinks.
bool has_usual_particles(const RunFolder& run, const Ensemble& ensemble) {
  const double usual = ensemble.cells_in_radius < 100 ? 42'000 : 133'000;
  return std::abs(run.history().column("cells").front() / usual - 1) < 0.1;
}

}  // namespace

double time_to_accrete(const Cloud& cloud, const RunFolder& run, double share) {
  const SinkCensus census(run);
  const std::vector<double>& mass = census.mass;
  const auto reached =
      std::ranges::find_if(mass, [&](double m) { return m >= share * cloud.mass; });
  if (reached == mass.end()) throw InputError("the sinks never held that much");
  if (run.foreign() != nullptr) doubt_of_formation(run, run.sink(0), 0.06 * cloud.free_fall_time);
  return census.time[reached - mass.begin()] / cloud.free_fall_time;
}

bool check_against_seeds(const Cloud& cloud, const RunFolder& run, cli::Verdict& verdict) {
  if (run.foreign() != nullptr) return false;  // Those are our own method's.
  const auto near = [](double a, double b) { return std::abs(a / b - 1) < 0.05; };
  const double cell = run.finest_cell_size(), end = epochs.back().time * cloud.free_fall_time;
  const auto ensemble = std::ranges::find_if(ensembles, [&](const Ensemble& one) {
    return one.sph == run.uses_sph() && near(cloud.radius / cell, one.cells_in_radius);
  });
  if (ensemble == ensembles.end() || (run.uses_sph() && !has_usual_particles(run, *ensemble)) ||
      !is_like_published(cloud) ||
      !near(run.config().stored_number(keys::accretion_radius), 3.03 * cell) ||
      run.config().stored_number(keys::end_time) < end * (1 - 1e-12))
    return false;

  const auto add = [&](const char* name, const Scatter& scatter,
                       const std::function<double()>& measure) {
    verdict.add({fmt::format("{}, among seeds", name),
                 fmt::format("Statistical: {:g} standard deviations", ensemble->deviations),
                 fmt::format("The mean of {} seeds at this resolution", ensemble->seeds)},
                [&](const Claim& claim) {
                  return check_absolute(claim, measure(), scatter.mean,
                                        ensemble->deviations * scatter.deviation);
                });
  };
  add("onset of accretion [tff]", ensemble->onset,
      [&] { return time_to_accrete(cloud, run, epochs[1].mesh.percent / 100); });
  add("sinks at 1.1 tff", ensemble->sinks,
      [&] { return static_cast<double>(sink_masses(run, end).size()); });
  add("their share of the cloud", ensemble->share, [&] {
    const std::vector<double> masses = sink_masses(run, end);
    return std::accumulate(masses.begin(), masses.end(), 0.0) / cloud.mass;
  });
  return true;
}

}  // namespace infall::problems::cluster
