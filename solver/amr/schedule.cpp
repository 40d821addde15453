#include "solver/amr/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace infall::solver {
namespace {

/// How many steps of at most this length a span takes, round-off apart.
double parts_of(double span, double longest) {
  return std::max(std::ceil(span / longest * (1 - 1e-12)), 1.0);
}

}  // namespace

Schedule::Schedule(int base_depth, int finest_depth, int most_substeps)
    : base_(base_depth),
      finest_(base_depth),
      most_substeps_(most_substeps),
      coarsest_due_(base_depth),
      levels_(finest_depth + 1) {}

// A level's step is a whole number of the next finer one's. Either it stops short of its own limit,
// or it takes one more and they all become shorter; the cheaper way wins.
std::vector<double> Schedule::best_steps(const std::vector<LevelNeeds>& needs, int coarsest,
                                         double longest) const {
  const int finest = static_cast<int>(needs.size()) - 1;
  std::vector<double> steps(needs.size());
  steps[finest] = std::min(needs[finest].longest_step, longest);
  double cost = needs[finest].cost, substeps = 1;
  for (int depth = finest - 1; depth >= coarsest; --depth) {
    const LevelNeeds& finer = needs[depth + 1];
    const double unit = steps[depth + 1], own = needs[depth].cost;
    const double limit = std::min({needs[depth].longest_step, finer.longest_coarser_step, longest});
    const double most = finer.steps_with_coarser ? 1 : std::floor(most_substeps_ / substeps);
    double count = limit < unit || std::isinf(unit) ? 1 : std::min(std::floor(limit / unit), most);
    steps[depth] = std::min(count * unit, limit);
    if (count < most && ((count + 1) * cost + own) / limit < (count * cost + own) / steps[depth]) {
      count += 1;
      steps[depth] = limit;
    }
    cost = count * cost + own;
    substeps *= count;
  }
  return steps;
}

double Schedule::best_step(const std::vector<LevelNeeds>& needs, double longest) const {
  return best_steps(needs, base_, longest)[base_];
}

void Schedule::begin(const std::vector<LevelNeeds>& needs, double length, bool is_wanted_whole,
                     std::int64_t step, std::int64_t substeps) {
  now_ = 0;
  length_ = length;
  is_wanted_whole_ = is_wanted_whole;
  starts_reversed_ = step % 2 == 0;
  substeps_ = substeps;
  std::ranges::fill(levels_, Level{.end = length, .substeps_at_start = substeps});
  plan(needs, base_ + 1, best_steps(needs, base_, LevelNeeds::unlimited));
}

void Schedule::plan(const std::vector<LevelNeeds>& needs, int coarsest,
                    const std::vector<double>& steps) {
  finest_ = static_cast<int>(needs.size()) - 1;
  const bool is_last = substeps_ + 1 - levels_[base_].substeps_at_start >= most_substeps_;
  for (int depth = coarsest; depth <= finest_; ++depth) {
    Level& level = levels_[depth];
    level.steps_with_coarser = needs[depth].steps_with_coarser;
    const double end = levels_[depth - 1].end;
    const double parts = level.steps_with_coarser ? 1 : parts_of(end - now_, steps[depth]);
    level.end = parts == 1 ? end : now_ + (end - now_) / parts;
  }
  if (!is_last) return;
  for (int depth = base_; depth < finest_; ++depth) levels_[depth].end = levels_[finest_].end;
}

double Schedule::tick() {
  now_ = levels_[finest_].end;
  moved_ = finest_ + 1;
  coarsest_due_ = finest_;
  while (coarsest_due_ > base_ && levels_[coarsest_due_ - 1].end == now_) --coarsest_due_;
  call(coarsest_due_);
  if (elapsed(finest_) > 0) ++substeps_;
  return elapsed(finest_);
}

void Schedule::call(int depth) {
  coarsest_due_ = std::min(coarsest_due_, depth);
  while (coarsest_due_ > base_ && levels_[coarsest_due_].steps_with_coarser) --coarsest_due_;
}

Levels Schedule::take_next() {
  const int finest = --moved_;
  while (moved_ > coarsest_due_ && levels_[moved_ - 1].start == levels_[finest].start) --moved_;
  return {moved_, finest};
}

void Schedule::restart_due_levels() {
  for (Level& level : std::span(levels_).subspan(coarsest_due_)) {
    level.start = now_;
    level.substeps_at_start = substeps_;
  }
}

/// Brings forward the end of a level's step, and of the coarser ones that were to end with it.
void Schedule::end_by(int depth, double time) {
  const double planned = levels_[depth].end;
  for (; depth >= base_ && levels_[depth].end == planned; --depth)
    levels_[depth].end = std::min(planned, time);
}

void Schedule::finish_substep(const std::vector<LevelNeeds>& needs) {
  restart_due_levels();
  const int first = coarsest_due_;
  const Level& waiting = levels_[first - 1];
  const std::vector<double> steps = best_steps(needs, first, LevelNeeds::unlimited);
  const double allowed = waiting.start + needs[first].longest_coarser_step;
  const bool is_pressed = allowed < waiting.end;
  end_by(first - 1, std::max(now_, allowed));
  // Steps shrink as a cloud collapses. That must not leave a sliver of one at the end.
  const double parts = (waiting.end - now_) / steps[first], whole = std::floor(parts);
  const bool is_fixed = is_wanted_whole_ && waiting.end == length_;
  if (!is_fixed && parts - whole < (whole > 0 ? 0.5 : is_pressed ? 0.25 : 0))
    end_by(first - 1, now_ + whole * steps[first]);
  plan(needs, first, steps);
}

void Schedule::finish_and_call_all() {
  restart_due_levels();
  for (Level& level : levels_) level.end = now_;
}

bool Schedule::passes_multiple_of(int substeps) const {
  return substeps_ / substeps != levels_[coarsest_due_].substeps_at_start / substeps;
}

// The error of the splitting goes as dt² and changes its sign with the order, so each step takes
// the order that works against those before it.
bool Schedule::next_order(const Levels& levels) {
  const double bias = levels_[levels.finest].bias, dt = elapsed(levels.finest);
  const bool reversed = std::abs(bias) < 0.1 * dt * dt ? starts_reversed_ : bias < 0;
  for (int depth = levels.coarsest; depth <= levels.finest; ++depth)
    levels_[depth].bias += reversed ? dt * dt : -dt * dt;
  return reversed;
}

}  // namespace infall::solver
