#include "solver/amr/sources/driving.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/error.hpp"
#include "solver/amr/sources/forcing.hpp"
#include "solver/amr/sources/mode_kick.hpp"

namespace infall::solver {
namespace {

/// The force's rms is usual_force · v / T · exp(gain + quick_response · shortfall), for the wanted
/// speed v and the turnover time T. The shortfall is the share of v that the gas lacks, and the
/// gain grows by slow_response times it in each T.
constexpr double usual_force = 1.5, quick_response = 4, slow_response = 4;
/// So that the start from rest does not overshoot, the quick response sees no larger shortfall than
/// this, and the slow one waits for this many T.
constexpr double quick_limit = 0.25, slow_delay = 0.5;
/// Infall can move the gas faster than is wanted for good. The gain then has nothing to learn.
constexpr double least_gain = -3, most_gain = 6;

class DrivingTerm final : public SourceTerm {
 public:
  DrivingTerm(const Driving& driving, double box_side)
      : speed_(driving.speed),
        turnover_(box_side / (driving.wave_number * driving.speed)),
        correlation_time_(driving.correlation_time),
        forcing_(driving) {}

  std::vector<std::string> accounts() const override { return {energy, gain, speed}; }

  /// Gas at rest would allow a step of a whole turnover.
  double longest_step(const State&) const override {
    return std::min(turnover_ / 50, correlation_time_ / 5);
  }

  void apply(State& state, double dt) const override {
    const Stopwatch watch(state, "driving");
    const double shortfall = 1 - state.accounts[speed] / speed_;
    if (state.time > slow_delay * turnover_) {
      state.accounts[gain] = std::clamp(
          state.accounts[gain] + slow_response * shortfall * dt / turnover_, least_gain, most_gain);
    }
    const double force =
        usual_force * speed_ / turnover_ *
        std::exp(state.accounts[gain] + quick_response * std::min(shortfall, quick_limit));
    std::vector<VectorMode> kicks = forcing_.amplitudes_at(state.time - dt / 2);
    for (VectorMode& kick : kicks) {
      for (std::complex<double>& component : kick) component *= force * dt;
    }
    const KickTotals totals = kick_with_modes(state.mesh, forcing_.wave_vectors(), kicks);
    state.accounts[energy] += totals.energy;
    state.accounts[speed] = totals.rms_speed;
  }

 private:
  static constexpr const char *energy = "driving_energy", *gain = "driving_gain",
                              *speed = "driving_speed";
  double speed_, turnover_, correlation_time_;
  mutable Forcing forcing_;  ///< It only saves drawing the past again in each step.
};

}  // namespace

std::shared_ptr<const SourceTerm> make_driving(const Driving& driving, const Domain& domain) {
  for (int a = 0; a < 3; ++a) {
    if (!domain.periodic(a)) {
      throw InputError(fmt::format(
          "driven turbulence needs a periodic box; set mesh.boundary_{} = \"periodic\"", "xyz"[a]));
    }
    if (domain.roots[a] != domain.roots[0])
      throw InputError("driven turbulence needs a cube; give mesh.box_size three equal sides");
  }
  const int cells = domain.blocks(0, domain.base_depth) * domain.block_cells;
  const int most = std::min(max_wave_number, cells / 4 + 1);
  if (!(driving.wave_number >= 1 && driving.wave_number <= most)) {
    throw InputError(fmt::format(
        "the driving has {:g} waves across the box; allowed with mesh.base_cells = {} is 1 to {}",
        driving.wave_number, cells, most));
  }
  if (!(driving.speed > 0 && driving.correlation_time > 0))
    throw InputError("driven turbulence needs a speed and a correlation time above 0");
  return std::make_shared<DrivingTerm>(driving, domain.size.x);
}

}  // namespace infall::solver
