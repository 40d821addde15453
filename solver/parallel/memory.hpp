#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

namespace infall::parallel {

/// Bytes that all ranks together may use: their machines' memory, or their containers' limit.
/// Collective.
double memory_limit();
/// The most that this process has held so far, in bytes.
double peak_memory();

/// Uninitialised doubles, aligned for vector loads and, if large, on huge pages.
class Buffer {
 public:
  /// Makes room for `count` values. The contents are lost.
  void make_room(std::size_t count);
  double* data() const { return data_.get(); }

 private:
  struct Free {
    void operator()(double* p) const { std::free(p); }
  };
  std::unique_ptr<double, Free> data_;
  std::size_t capacity_ = 0;
};

/// Equal pieces cut from large buffers, so that regridding reuses memory instead of faulting it in.
class Pool {
 public:
  explicit Pool(std::size_t piece_size) : piece_size_(piece_size) {}
  double* take();
  void give_back(double* piece) { free_.push_back(piece); }

 private:
  std::size_t piece_size_;
  std::vector<Buffer> buffers_;
  std::vector<double*> free_;
};

}  // namespace infall::parallel
