#pragma once

#include <cstddef>
#include <vector>

#include "solver/parallel/memory.hpp"

namespace infall::parallel {

/// A fixed pattern of parcels between ranks, planned once and delivered many times, as one message
/// for each pair of ranks. Both ends must add their parcels in the same order; walking the tree,
/// which every rank holds, does that with no handshake.
class Mailbox {
 public:
  static constexpr int none = -1;

  /// Forgets the plan and keeps the memory.
  void clear();
  /// Plans a parcel of `size` values and returns its number, or `none` if neither end is this rank.
  /// A parcel from this rank to itself is simply kept.
  int add(int from, int to, std::size_t size);
  /// Ends the planning.
  void seal();

  /// Where the sender writes a parcel before deliver(), and the receiver reads it after.
  double* operator[](int parcel) const { return buffer_.data() + parcels_[parcel].offset; }
  void deliver();

 private:
  struct Parcel {
    int from, to;
    std::size_t size, offset;
  };
  std::vector<Parcel> parcels_;
  std::vector<Parcel> messages_;
  Buffer buffer_;
};

}  // namespace infall::parallel
