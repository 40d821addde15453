#include "solver/parallel/memory.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/platform.hpp"
#include "solver/parallel/cgroup.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::parallel {

double memory_limit() {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return smallest(std::min(physical, cgroup_memory_limit()) / ranks_on_this_machine()) *
         rank_count();
}

double peak_memory() { return platform::peak_memory(); }

void Buffer::make_room(std::size_t count) {
  if (count <= capacity_) return;
  constexpr std::size_t huge_page = 2 << 20, cache_line = 64;
  // A buffer that has grown once will grow again; pages that are never touched cost nothing.
  if (capacity_ > 0) count += count / 4;
  const std::size_t alignment = count * sizeof(double) >= huge_page ? huge_page : cache_line;
  const std::size_t bytes = (count * sizeof(double) + alignment - 1) / alignment * alignment;
  data_.reset();
  data_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
  capacity_ = data_ ? bytes / sizeof(double) : 0;
  if (!data_) throw RunError(fmt::format("out of memory: could not get {} bytes more", bytes));
  if (alignment == huge_page) platform::prefer_huge_pages(data_.get(), bytes);
}

double* Pool::take() {
  if (free_.empty()) {
    constexpr std::size_t buffer_size = 2 << 20;
    const std::size_t pieces = std::max<std::size_t>(1, buffer_size / piece_size_);
    Buffer& buffer = buffers_.emplace_back();
    buffer.make_room(pieces * piece_size_);
    for (std::size_t i = pieces; i-- > 0;) free_.push_back(buffer.data() + i * piece_size_);
  }
  double* piece = free_.back();
  free_.pop_back();
  return piece;
}

}  // namespace infall::parallel
