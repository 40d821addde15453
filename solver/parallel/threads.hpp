#pragma once

#include <omp.h>

#include <cstddef>
#include <functional>
#include <vector>

namespace infall::parallel {

namespace detail {
/// Calls work(first, end) for pieces of [0, count).
void share_among_threads(std::size_t count, const std::function<void(int, int)>& work);
}  // namespace detail

/// Calls work(i) for i in [0, count) on all threads, in no set order, and passes on an exception.
template <class Work>
void for_each_index(std::size_t count, const Work& work) {
  const auto piece = [&](int first, int end) {
    for (int i = first; i < end; ++i) work(i);
  };
  if (count < 2 || omp_get_max_threads() == 1) return piece(0, static_cast<int>(count));
  detail::share_among_threads(count, piece);
}

/// One T for each thread: scratch space, or partial results.
template <class T>
class PerThread {
 public:
  explicit PerThread(const T& initial = T()) : slots_(omp_get_max_threads(), Slot{initial}) {}
  T& mine() { return slots_[omp_get_thread_num()].value; }
  template <class Visit>
  void for_each(const Visit& visit) {
    for (Slot& slot : slots_) visit(slot.value);
  }

 private:
  struct alignas(64) Slot {
    T value;
  };
  std::vector<Slot> slots_;
};

}  // namespace infall::parallel
