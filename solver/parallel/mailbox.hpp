#pragma once

#include <cstddef>
#include <functional>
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
  /// The same for mailboxes that take turns with one buffer; each turn begins with keep_in().
  void seal_without_room();
  void keep_in(Buffer& buffer);

  /// Where the sender writes a parcel before its delivery, and the receiver reads it after.
  double* operator[](int parcel) const { return data_ + parcels_[parcel].offset; }
  /// Whether any parcel goes to another rank or comes from one.
  bool travels() const { return !messages_.empty(); }
  void deliver() { deliver_during(0, {}); }
  /// Meanwhile calls work(i) for i in [0, count) on all threads. It must leave alone the parcels
  /// that travel.
  void deliver_during(int count, const std::function<void(int)>& work);

 private:
  struct Parcel {
    int from, to;
    std::size_t size, offset;
  };
  std::vector<Parcel> parcels_;
  std::vector<Parcel> messages_;
  std::size_t size_ = 0;
  double* data_ = nullptr;
  Buffer own_buffer_;
};

/// Calls work(i) for i in [0, count) on all threads, after one delivery and before another; either
/// may be null. The items below `inner` have no part in either, and are done while they travel.
void work_between(Mailbox* before, Mailbox* after, int inner, int count,
                  const std::function<void(int)>& work);

}  // namespace infall::parallel
