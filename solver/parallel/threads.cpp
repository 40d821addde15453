#include "solver/parallel/threads.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <ctime>
#include <exception>

#include "solver/parallel/team_size.hpp"

namespace infall::parallel {
namespace {

double wall_time() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double time_of_this_thread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Null if the user has chosen the number of threads, and inside another loop.
TeamSize* adaptive_team() {
  static const bool is_chosen = std::getenv("OMP_NUM_THREADS") != nullptr;
  static TeamSize team;
  return is_chosen || omp_in_parallel() != 0 ? nullptr : &team;
}

}  // namespace

// Each thread has a part of its own, the same in every loop over the same items, so their cells
// stay in that core's cache. Having finished it, the thread helps with the others' parts. OpenMP's
// static schedule lacks the second half of that, and its dynamic one the first.
void detail::share_among_threads(std::size_t count, const std::function<void(int, int)>& work) {
  struct alignas(64) Part {
    std::atomic<std::size_t> next;
    std::size_t end = 0;
    double busy = 0;
  };
  TeamSize* const team = adaptive_team();
  const double began = wall_time();
  const std::size_t threads =
      team != nullptr ? team->choose(omp_get_max_threads(), began) : omp_get_max_threads();
  if (threads == 1) return work(0, static_cast<int>(count));
  std::vector<Part> parts(threads);
  for (std::size_t t = 0; t < threads; ++t) {
    parts[t].next.store(count * t / threads, std::memory_order_relaxed);
    parts[t].end = count * (t + 1) / threads;
  }
  std::exception_ptr failure;
#pragma omp parallel num_threads(threads)
  try {
    const double before = team != nullptr ? time_of_this_thread() : 0;
    for (std::size_t turn = 0; turn < threads; ++turn) {
      Part& part = parts[(omp_get_thread_num() + turn) % threads];
      // Pieces grow, so that short items cost few visits to the counter, and shrink towards the
      // end.
      for (std::size_t piece = 1, next = 0;
           (next = part.next.load(std::memory_order_relaxed)) < part.end; piece *= 2) {
        piece = std::clamp<std::size_t>((part.end - next) / 6, 1, piece);
        const std::size_t first = part.next.fetch_add(piece, std::memory_order_relaxed);
        work(static_cast<int>(first), static_cast<int>(std::min(first + piece, part.end)));
      }
    }
    if (team != nullptr) parts[omp_get_thread_num()].busy = time_of_this_thread() - before;
  } catch (...) {
#pragma omp critical
    failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
  if (team == nullptr) return;
  const double now = wall_time();
  team->record(now - began, std::ranges::max_element(parts, {}, &Part::busy)->busy, now);
}

}  // namespace infall::parallel
