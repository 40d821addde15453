#include "solver/sinks/nbody.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <span>

#include "common/constants.hpp"
#include "solver/numerical_failure.hpp"
#include "solver/parallel/threads.hpp"
#include "solver/sinks/softening.hpp"

namespace infall::solver {
namespace {

using simd::Pack;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The fractions of a substep taken by each of the leapfrog steps that make it up. The sixth-order
/// set is solution A of Yoshida (1990).
std::span<const double> stages_of(SinkConfig::Integrator integrator) {
  constexpr double w1 = -1.17767998417887, w2 = 0.235573213359357, w3 = 0.784513610477560;
  static constexpr double yoshida[] = {w3, w2, w1, 1 - 2 * (w1 + w2 + w3), w1, w2, w3};
  static constexpr double leapfrog[] = {1};
  if (integrator == SinkConfig::Integrator::leapfrog) return leapfrog;
  return yoshida;
}

/// The sinks as one array per component, padded to whole packs with massless bodies.
class Bodies {
 public:
  Bodies(const std::vector<Sink>& sinks, const SinkConfig& config, const Domain& domain,
         const EwaldCorrection* ewald)
      : sinks_(sinks),
        config_(config),
        domain_(domain),
        ewald_(ewald),
        count_(static_cast<int>(sinks.size())),
        padded_((count_ + simd::width - 1) / simd::width * simd::width),
        gm_(padded_),
        acceleration_(count_),
        time_(count_) {
    for (int a = 0; a < 3; ++a) {
      x_[a].resize(padded_);
      v_[a].resize(padded_);
    }
    for (int i = 0; i < count_; ++i) {
      gm_[i] = constants::G * sinks[i].mass;
      for (int a = 0; a < 3; ++a) {
        x_[a][i] = sinks[i].position[a];
        v_[a][i] = sinks[i].velocity[a];
      }
    }
    find_accelerations();
  }

  void write_to(std::vector<Sink>& sinks) const {
    for (int i = 0; i < count_; ++i) {
      sinks[i].position = position(i);
      sinks[i].velocity = {v_[0][i], v_[1][i], v_[2][i]};
    }
  }

  void kick_drift_kick(double dt) {
    kick(0.5 * dt);
    for (int a = 0; a < 3; ++a) {
      for (int i = 0; i < count_; ++i) x_[a][i] += dt * v_[a][i];
    }
    find_accelerations();
    kick(0.5 * dt);
  }

  double longest_substep() {
    const bool leapfrog = config_.integrator == SinkConfig::Integrator::leapfrog;
    for_each_sink([&](int i) { time_[i] = leapfrog ? acceleration_time(i) : encounter_time(i); });
    return config_.substep_factor * *std::min_element(time_.begin(), time_.end());
  }

 private:
  Vec3 position(int i) const { return {x_[0][i], x_[1][i], x_[2][i]}; }

  template <class Work>
  void for_each_sink(const Work& work) const {
    constexpr int worth_threads = 128;
    if (count_ >= worth_threads) return parallel::for_each_index(count_, work);
    for (int i = 0; i < count_; ++i) work(i);
  }

  void kick(double dt) {
    for (int i = 0; i < count_; ++i) {
      for (int a = 0; a < 3; ++a) v_[a][i] += dt * acceleration_[i][a];
    }
  }

  /// From sink i to the nearest images of the pack of sinks that begins at j.
  INFALL_INLINE std::array<Pack, 3> separation(int i, int j) const {
    std::array<Pack, 3> d;
    for (int a = 0; a < 3; ++a) {
      d[a] = simd::load(&x_[a][j]) - x_[a][i];
      if (domain_.periodic(a)) d[a] -= domain_.size[a] * nearbyint(d[a] / domain_.size[a]);
    }
    return d;
  }
  INFALL_INLINE static Pack square(const std::array<Pack, 3>& d) {
    return d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
  }
  INFALL_INLINE simd::Mask is_other(int i, int j) const {
    const Pack index = simd::lanes() + j;
    return index != i && index < count_;
  }

  void find_accelerations() {
    const double softening = config_.softening_radius;
    for_each_sink([&](int i) {
      std::array<Pack, 3> sum{0, 0, 0};
      for (int j = 0; j < padded_; j += simd::width) {
        const auto d = separation(i, j);
        const Pack pull = simd::load(&gm_[j]) * softened_pull(square(d), softening);
        for (int a = 0; a < 3; ++a) sum[a] += pull * d[a];
      }
      acceleration_[i] = {reduce(sum[0]), reduce(sum[1]), reduce(sum[2])};
      for (int j = 0; ewald_ != nullptr && j < count_; ++j) {
        acceleration_[i] += gm_[j] * (*ewald_)(domain_.nearest_image(position(i) - position(j)));
      }
    });
  }

  /// The paper's limit: √(min(r, Δx) / |g|), with r the distance to the nearest other sink.
  double acceleration_time(int i) const {
    // Where two sinks pass through each other, r vanishes and the pull of the rest does not. So r
    // has a floor, and |g| is no less than the pair's own pull there, or a lone pair's step would
    // grow without bound.
    const double floor = 1e-3 * config_.softening_radius;
    Pack nearest = infinity, overlapping_gm = 0;
    for (int j = 0; j < padded_; j += simd::width) {
      const Pack r2 = simd::select(is_other(i, j), square(separation(i, j)), infinity);
      nearest = simd::lesser(nearest, r2);
      overlapping_gm =
          simd::greater(overlapping_gm, simd::select(r2 < floor * floor, simd::load(&gm_[j]), 0));
    }
    const double distance = std::max(std::sqrt(-simd::largest(-nearest)), floor);
    double pull = norm(acceleration_[i] + sinks_[i].gas_acceleration);
    if (distance == floor) {
      pull = std::max(pull, simd::largest(overlapping_gm) * floor *
                                softened_pull(floor * floor, config_.softening_radius));
    }
    return std::sqrt(std::min(distance, domain_.finest_cell()) / pull);
  }

  /// The shortest orbital or fly-by time with any other sink. Inside half the softening radius the
  /// pull is nearly linear, and nothing gets faster.
  double encounter_time(int i) const {
    const double core = 0.5 * config_.softening_radius;
    Pack fastest = 0;  // 1 / time²
    for (int j = 0; j < padded_; j += simd::width) {
      const Pack inverse_square = 1 / simd::greater(square(separation(i, j)), Pack(core * core));
      std::array<Pack, 3> dv;
      for (int a = 0; a < 3; ++a) dv[a] = simd::load(&v_[a][j]) - v_[a][i];
      const Pack speed_squared =
          simd::greater(square(dv), (simd::load(&gm_[j]) + gm_[i]) * sqrt(inverse_square));
      fastest =
          simd::greater(fastest, simd::select(is_other(i, j), speed_squared * inverse_square, 0));
    }
    return 1 / std::sqrt(simd::largest(fastest));
  }

  const std::vector<Sink>& sinks_;
  const SinkConfig& config_;
  const Domain& domain_;
  const EwaldCorrection* ewald_;
  int count_, padded_;
  std::vector<double> gm_;
  std::array<std::vector<double>, 3> x_, v_;
  std::vector<Vec3> acceleration_;
  std::vector<double> time_;
};

}  // namespace

std::int64_t advance_sinks(std::vector<Sink>& sinks, double dt, const SinkConfig& config,
                           const Domain& domain, const EwaldCorrection* ewald) {
  if (sinks.empty()) return 0;
  constexpr std::int64_t most_substeps = 100'000'000;
  Bodies bodies(sinks, config, domain, ewald);
  std::int64_t substeps = 0;
  for (double left = dt; left > 0; ++substeps) {
    // Equal parts of what is left, so that the last is not a sliver.
    const double parts = config.subcycling ? std::ceil(left / bodies.longest_substep()) : 1;
    const double substep = left / std::max(parts, 1.0);
    if (substeps == most_substeps || !(left - substep < left)) {
      throw NumericalFailure(
          fmt::format("the sinks' substep has collapsed to {:g} s in a step of "
                      "{:g} s; raise sinks.softening_radius or allow sinks.merging",
                      substep, dt));
    }
    for (const double stage : stages_of(config.integrator)) bodies.kick_drift_kick(stage * substep);
    left -= substep;
  }
  bodies.write_to(sinks);
  return substeps;
}

std::vector<Sink> apply_boundaries(std::vector<Sink>& sinks, const Domain& domain) {
  std::vector<Sink> departed;
  std::vector<Sink> staying;
  for (Sink& sink : sinks) {
    bool left = false;
    sink.position = domain.nearest_image(sink.position);
    for (int a = 0; a < 3; ++a) {
      if (domain.periodic(a) || std::abs(sink.position[a]) <= 0.5 * domain.size[a]) continue;
      if (domain.boundary[a] != Boundary::reflecting) {
        left = true;
        continue;
      }
      // Between two mirrors, the path is a straight line folded at each wall that it has met.
      const double walls = std::nearbyint(sink.position[a] / domain.size[a]);
      const double sign = std::fmod(walls, 2) == 0 ? 1 : -1;
      sink.position[a] = sign * (sink.position[a] - walls * domain.size[a]);
      sink.velocity[a] *= sign;
    }
    (left ? departed : staying).push_back(sink);
  }
  sinks = std::move(staying);
  return departed;
}

}  // namespace infall::solver
