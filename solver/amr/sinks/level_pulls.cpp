#include "solver/amr/sinks/level_pulls.hpp"

#include <utility>

namespace infall::solver {

Vec3 LevelPulls::couple(Mesh& mesh, std::vector<Sink>& sinks, const SinkConfig& config,
                        const EwaldCorrection* ewald, int coarsest, const Arrears& arrears) {
  const int depths = mesh.domain().finest_depth + 1;
  const bool is_direct = config.gas_force == SinkConfig::GasForce::direct;
  if (!is_direct) interpolate_to_sinks(mesh, sinks);
  // One sum for each level, and a last one for the arrears.
  const Pulls found = pull_between(mesh, sinks, config, ewald,
                                   {.levels = {coarsest},
                                    .sums = is_direct ? depths - coarsest + 1 : 0,
                                    .sum_into = [&](int b, const auto& add) {
                                      add(mesh.blocks()[b].key.depth - coarsest, 1);
                                      add(depths - coarsest, arrears(mesh.former_depth(b)));
                                    }});
  Vec3 impulse;
  decltype(pulls_) renewed;
  for (std::size_t s = 0; s < sinks.size() && is_direct; ++s) {
    Sink& sink = sinks[s];
    std::vector<Vec3>& pulls = renewed[sink.id] = std::move(pulls_[sink.id]);
    pulls.resize(depths);
    Vec3 due = found.back()[s];
    for (int depth = coarsest; depth < depths; ++depth)
      due -= arrears(depth) * std::exchange(pulls[depth], found[depth - coarsest][s]);
    sink.velocity += due;
    impulse += sink.mass * due;
    sink.gas_acceleration = {};
    for (const Vec3& pull : pulls) sink.gas_acceleration += pull;
  }
  pulls_ = std::move(renewed);
  return impulse;
}

void LevelPulls::recall(Mesh& mesh, const std::vector<Sink>& sinks, const SinkConfig& config,
                        const EwaldCorrection* ewald) {
  const int depths = mesh.domain().finest_depth + 1;
  const Pulls found =
      pull_between(mesh, sinks, config, ewald,
                   {.sums = depths,
                    .sum_into = [&](int b, const auto& add) { add(mesh.blocks()[b].key.depth, 1); },
                    .leaves_gas = true});
  pulls_.clear();
  for (std::size_t s = 0; s < sinks.size(); ++s) {
    for (int depth = 0; depth < depths; ++depth) pulls_[sinks[s].id].push_back(found[depth][s]);
  }
}

}  // namespace infall::solver
