#include "solver/amr/schedule.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <numeric>

namespace infall::solver {
namespace {

using Needs = std::vector<LevelNeeds>;

Needs needs_of(const std::vector<double>& limits) {
  Needs needs;
  for (const double limit : limits) needs.push_back({.longest_step = limit, .cost = 1});
  return needs;
}

/// Each level's steps in one step of the run. `needs_at` takes the time.
std::vector<std::vector<double>> steps_taken(const std::function<Needs(double)>& needs_at,
                                             int most_substeps = 1000, double whole = 0) {
  const Needs first = needs_at(0);
  Schedule schedule(0, static_cast<int>(first.size()) - 1, most_substeps);
  schedule.begin(first, whole > 0 ? whole : schedule.best_step(first, 1e30), whole > 0, 1, 0);
  std::vector<std::vector<double>> steps(first.size());
  for (;; schedule.finish_substep(needs_at(schedule.now()))) {
    schedule.tick();
    while (schedule.has_next()) {
      const Levels levels = schedule.take_next();
      for (int depth = levels.coarsest; depth <= levels.finest; ++depth) {
        if (schedule.elapsed(depth) > 0) steps[depth].push_back(schedule.elapsed(depth));
      }
    }
    if (schedule.is_over()) return steps;
  }
}

std::vector<std::size_t> counts_of(const Needs& needs, int most_substeps = 1000) {
  std::vector<std::size_t> counts;
  for (const auto& steps : steps_taken([&](double) { return needs; }, most_substeps))
    counts.push_back(steps.size());
  return counts;
}

using Counts = std::vector<std::size_t>;

TEST(Schedule, TakesWholeNumbersOfStepsThatNeedNotDouble) {
  EXPECT_EQ(counts_of(needs_of({4, 2, 1})), (Counts{1, 2, 4}));
  EXPECT_EQ(counts_of(needs_of({15.1, 3.01, 1})), (Counts{1, 5, 15}));
  EXPECT_EQ(counts_of(needs_of({1, 2, 4})), (Counts{1, 1, 1}));
}

TEST(Schedule, ShortensTheFineStepsOnlyIfThatIsCheaper) {
  EXPECT_EQ(counts_of(needs_of({1.9, 1})), (Counts{1, 2}));
  Needs costly = needs_of({1.9, 1});
  costly[1].cost = 100;
  EXPECT_EQ(counts_of(costly), (Counts{1, 1}));
}

TEST(Schedule, HeedsTiesTheFinerLevelsSignalsAndTheMostSubsteps) {
  Needs needs = needs_of({64, 8, 1});
  EXPECT_EQ(counts_of(needs, 16), (Counts{1, 2, 16}));
  EXPECT_EQ(counts_of(needs, 1), (Counts{1, 1, 1}));
  needs[2].longest_coarser_step = 2;
  EXPECT_EQ(counts_of(needs), (Counts{1, 32, 64}));
  needs[1].steps_with_coarser = true;
  EXPECT_EQ(counts_of(needs), (Counts{1, 1, 2}));
}

TEST(Schedule, FollowsLimitsThatShrinkWithoutPassingOneOrTakingSlivers) {
  const auto needs_at = [](double time) {
    const double shrinking = 1 / (1 + time / 20);
    return needs_of({16 * shrinking, 4 * shrinking, shrinking});
  };
  const auto steps = steps_taken(needs_at);
  for (std::size_t depth = 0; depth < steps.size(); ++depth) {
    double time = 0;
    for (const double step : steps[depth]) {
      EXPECT_LE(step, needs_at(time)[depth].longest_step * (1 + 1e-12));
      EXPECT_GT(step, 0.4 * needs_at(time)[depth].longest_step) << depth << " at " << time;
      time += step;
    }
    EXPECT_NEAR(time, steps[0][0], 1e-12);
  }
  EXPECT_EQ(steps_taken(needs_at, 1000, 16)[0], std::vector{16.0});
}

TEST(Schedule, EndsACoarseStepEarlyWhenAFastSignalNearsIt) {
  const auto steps = steps_taken([](double time) {
    Needs needs = needs_of({100, 1});
    if (time > 2.5) needs[1].longest_coarser_step = 2;
    return needs;
  });
  EXPECT_EQ(steps[0], std::vector{3.0});
}

TEST(Schedule, BalancesTheTwoOrdersOfSweepsOverUnevenSteps) {
  Schedule schedule(0, 1, 1000);
  const auto needs = [](int substep) { return needs_of({1e3, substep % 2 == 0 ? 1 : 0.6}); };
  schedule.begin(needs(0), 100, true, 1, 0);
  double bias = 0;
  for (int substep = 1; substep < 100; ++substep) {
    const double dt = schedule.tick();
    bias += schedule.next_order(schedule.take_next()) ? dt * dt : -dt * dt;
    EXPECT_LT(std::abs(bias), 1.2);
    schedule.finish_substep(needs(substep));
  }
}

}  // namespace
}  // namespace infall::solver
