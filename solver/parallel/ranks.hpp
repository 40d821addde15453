// The processes of a run. Every function but rank() and the counts is collective.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

namespace infall::parallel {

/// Starts MPI and chooses the number of threads; one lives for the whole program.
class Environment {
 public:
  Environment();
  ~Environment();
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;

  /// Reports an error once and returns `status` if every rank has failed. If the others are still
  /// at work, reports it and ends them all, so that none waits for this one for ever.
  int fail(const std::string& message, int status) const;
};

int rank();
int rank_count();
/// The ranks that share this machine's cores and memory.
int ranks_on_this_machine();
inline bool is_first_rank() { return rank() == 0; }

double largest(double value);
inline double smallest(double value) { return -largest(-value); }
inline bool any(bool value) { return largest(value ? 1 : 0) > 0; }

/// Runs `work` on the first rank; if it throws, every rank throws the same error.
void on_first_rank(const std::function<void()>& work);

namespace detail {
void gather(const void* items, std::size_t count, std::size_t item_bytes,
            const std::function<void*(std::size_t)>& make_room);
}

/// Every rank's items, in rank order. Mesh::gather has an order that does not depend on the ranks.
template <class T>
std::vector<T> gather(std::vector<T> mine) {
  static_assert(std::is_trivially_copyable_v<T>);
  if (rank_count() == 1) return mine;
  std::vector<T> all;
  detail::gather(mine.data(), mine.size(), sizeof(T), [&](std::size_t count) {
    all.resize(count);
    return all.data();
  });
  return all;
}

/// The same for one list of items per block.
template <class T>
std::vector<T> gather_lists(const std::vector<std::vector<T>>& lists) {
  std::size_t count = 0;
  for (const auto& list : lists) count += list.size();
  std::vector<T> mine;
  mine.reserve(count);
  for (const auto& list : lists) mine.insert(mine.end(), list.begin(), list.end());
  return gather(std::move(mine));
}

/// The first rank's text.
std::string broadcast(const std::string& text);

}  // namespace infall::parallel
