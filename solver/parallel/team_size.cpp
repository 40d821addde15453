#include "solver/parallel/team_size.hpp"

#include <algorithm>

namespace infall::parallel {
namespace {

/// Several of the scheduler's time slices, so that one interruption decides nothing.
constexpr double window = 0.03;
/// Threads that each get half a core lose half their time, and are still worth having.
constexpr double most_lost = 0.6;
constexpr double least_patience = 0.25, most_patience = 4;

}  // namespace

int TeamSize::choose(int most, double now) {
  if (halvings_ > 0 && now >= next_trial_) {
    --halvings_;
    next_trial_ = now + least_patience;
    wall_ = lost_ = 0;
  }
  return std::max(most >> halvings_, 1);
}

void TeamSize::record(double wall, double busiest, double now) {
  wall_ += wall;
  lost_ += wall - busiest;
  if (wall_ < window) return;
  if (lost_ > most_lost * wall_) {
    ++halvings_;
    patience_ = std::clamp(2 * patience_, least_patience, most_patience);
    next_trial_ = now + patience_;
  } else if (halvings_ == 0) {
    patience_ *= 0.9;
  }
  wall_ = lost_ = 0;
}

}  // namespace infall::parallel
