#include "solver/parallel/threads.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>

namespace infall::parallel {
namespace {

class Threads : public testing::TestWithParam<int> {
 protected:
  void SetUp() override { omp_set_num_threads(GetParam()); }
  void TearDown() override { omp_set_num_threads(usual_); }

 private:
  int usual_ = omp_get_max_threads();
};

bool visits_each_once(int count) {
  std::vector<std::atomic<int>> visits(count);
  for_each_index(count, [&](int i) { ++visits.at(i); });
  return std::ranges::all_of(visits, [](const std::atomic<int>& n) { return n == 1; });
}

TEST_P(Threads, VisitEachIndexOnce) {
  for (const int count : {0, 1, 2, 3, 7, 1000, 100003})
    EXPECT_TRUE(visits_each_once(count)) << count;
}

TEST_P(Threads, VisitEachIndexOnceInsideAnotherLoop) {
  std::atomic<int> good = 0;
  for_each_index(4, [&](int) { good += visits_each_once(1000) ? 1 : 0; });
  EXPECT_EQ(good, 4);
}

TEST_P(Threads, PassOnAnException) {
  for (const int bad : {0, 50, 99}) {
    const auto work = [&](int i) {
      if (i == bad) throw std::range_error("bad");
    };
    EXPECT_THROW(for_each_index(100, work), std::range_error) << bad;
  }
}

TEST_P(Threads, TakeOverTheWorkOfOneThatIsHeldUp) {
  if (GetParam() == 1) GTEST_SKIP() << "there is no other";
  using namespace std::chrono_literals;
  constexpr int count = 100;
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  std::atomic<int> done = 0;
  int done_before_the_first = 0;
  for_each_index(count, [&](int i) {
    if (i == 0) {
      while (done < count - 1 && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(1ms);
      done_before_the_first = done;
    }
    ++done;
  });
  EXPECT_EQ(done_before_the_first, count - 1);
}

INSTANTIATE_TEST_SUITE_P(, Threads, testing::Values(1, 2, 5), testing::PrintToStringParamName());

}  // namespace
}  // namespace infall::parallel
