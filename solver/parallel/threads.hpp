#pragma once

#include <omp.h>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <vector>

namespace infall::parallel {

/// Calls work(i) for i in [0, count) on all threads, in no set order, and passes on an exception.
template <class Work>
void for_each_index(std::size_t count, const Work& work) {
  const std::size_t threads = omp_get_max_threads();
  if (threads == 1 || count < 2) {
    for (std::size_t i = 0; i < count; ++i) work(static_cast<int>(i));
    return;
  }
  // Long stretches keep neighbouring blocks in one core's cache; several per thread even the load.
  const std::size_t stretch = std::max<std::size_t>(1, count / (8 * threads));
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic, stretch)
  for (std::size_t i = 0; i < count; ++i) {
    try {
      work(static_cast<int>(i));
    } catch (...) {
#pragma omp critical
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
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
