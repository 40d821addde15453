#include "solver/parallel/threads.hpp"

#include <algorithm>
#include <atomic>
#include <exception>

namespace infall::parallel {

// Each thread has a part of its own, the same in every loop over the same items, so their cells
// stay in that core's cache. Having finished it, the thread helps with the others' parts. OpenMP's
// static schedule lacks the second half of that, and its dynamic one the first.
void detail::share_among_threads(std::size_t count, const std::function<void(int, int)>& work) {
  struct alignas(64) Part {
    std::atomic<std::size_t> next;
    std::size_t end = 0;
  };
  const std::size_t threads = omp_get_max_threads();
  std::vector<Part> parts(threads);
  for (std::size_t t = 0; t < threads; ++t) {
    parts[t].next.store(count * t / threads, std::memory_order_relaxed);
    parts[t].end = count * (t + 1) / threads;
  }
  const std::size_t piece = std::max<std::size_t>(1, count / (128 * threads));
  std::exception_ptr failure;
#pragma omp parallel
  try {
    for (std::size_t turn = 0; turn < threads; ++turn) {
      Part& part = parts[(omp_get_thread_num() + turn) % threads];
      while (part.next.load(std::memory_order_relaxed) < part.end) {
        const std::size_t first = part.next.fetch_add(piece, std::memory_order_relaxed);
        work(static_cast<int>(first), static_cast<int>(std::min(first + piece, part.end)));
      }
    }
  } catch (...) {
#pragma omp critical
    failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace infall::parallel
