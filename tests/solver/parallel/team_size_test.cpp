#include "solver/parallel/team_size.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace infall::parallel {
namespace {

constexpr double work = 1e-4;

/// The time that many short loops take on a model machine. `wait` takes the team's size and the
/// time.
double time_for(int loops, int most, const std::function<double(int, double)>& wait) {
  TeamSize team;
  double now = 0;
  for (int loop = 0; loop < loops; ++loop) {
    const int size = team.choose(most, now);
    const double wall = work / size + (size > 1 ? wait(size, now) : 0);
    now += wall;
    if (size > 1) team.record(wall, work / size, now);
  }
  return now;
}

constexpr int loops = 200'000;

TEST(TeamSize, UsesEveryThreadOfAnIdleMachine) {
  EXPECT_NEAR(time_for(loops, 8, [](int, double) { return 1e-6; }), loops * (work / 8 + 1e-6),
              1e-6);
}

TEST(TeamSize, ShrinksToTheCoresThatAreFree) {
  for (const int free : {1, 4}) {
    const double time =
        time_for(loops, 8, [=](int size, double) { return size > free ? 4e-3 : 0; });
    EXPECT_LT(time, 1.1 * loops * work / free) << free;
  }
}

TEST(TeamSize, GrowsAgainWhenTheOtherWorkEnds) {
  EXPECT_LT(time_for(loops, 2, [](int, double now) { return now < 2 ? 4e-3 : 0; }),
            0.65 * loops * work);
}

}  // namespace
}  // namespace infall::parallel
