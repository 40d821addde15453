#include "solver/parallel/mailbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <stdexcept>

#include "solver/parallel/ranks.hpp"

namespace infall::parallel {
namespace {

int previous_rank(int steps = 1) { return (rank() + steps * (rank_count() - 1)) % rank_count(); }

/// A parcel from every rank to the next. Its messages are too long for MPI to send at once.
struct Ring {
  explicit Ring(int values = 20000) : size(values) {
    for (int from = 0; from < rank_count(); ++from) {
      const int parcel = mail.add(from, (from + 1) % rank_count(), size);
      if (from == rank()) out = parcel;
      if (from == previous_rank()) in = parcel;
    }
    mail.seal_without_room();
    mail.keep_in(buffer);
    std::fill_n(mail[in], size, -1.0);
  }
  void write(double value) const { std::fill_n(mail[out], size, value); }
  bool holds(double value) const { return std::count(mail[in], mail[in] + size, value) == size; }

  int size, out = 0, in = 0;
  Buffer buffer;
  Mailbox mail;
};

TEST(Mailbox, OuterWorkComesAfterOneDeliveryAndBeforeTheOther) {
  constexpr int outer = 4;
  for (const int inner : {0, 1, 2, 9}) {
    for (const int used : {0, 1, 2, 3}) {
      const bool receives = (used & 1) != 0, sends = (used & 2) != 0;
      Ring before, after;
      before.write(rank());
      std::vector<std::atomic<int>> visits(inner + outer);
      work_between(receives ? &before.mail : nullptr, sends ? &after.mail : nullptr, inner,
                   inner + outer, [&](int i) {
                     ++visits.at(i);
                     if (i < inner) return;
                     for (int k = i - inner; k < after.size; k += outer)
                       after.mail[after.out][k] = receives ? before.mail[before.in][k] : rank();
                   });
      SCOPED_TRACE(testing::Message() << inner << " inner items, mailboxes " << used);
      EXPECT_FALSE(any(std::ranges::any_of(visits, [](const auto& n) { return n != 1; })));
      EXPECT_FALSE(any(receives && !before.holds(previous_rank())));
      EXPECT_FALSE(any(sends && !after.holds(previous_rank(receives ? 2 : 1))));
    }
  }
}

TEST(Mailbox, FinishesADeliveryBeforeItPassesOnAnException) {
  if (rank_count() == 1) GTEST_SKIP() << "nothing travels";
  Ring ring;
  ring.write(rank());
  EXPECT_THROW(ring.mail.deliver_during(5, [](int) { throw std::range_error("bad"); }),
               std::range_error);
  EXPECT_FALSE(any(!ring.holds(previous_rank())));
}

TEST(Mailbox, TakesTurnsWithABufferThatAnotherHasGrown) {
  Ring small(10), large(400000);
  Buffer shared;
  for (Ring* ring : {&small, &large, &small}) {
    ring->mail.keep_in(shared);
    EXPECT_FALSE(any(std::min(ring->mail[ring->in], ring->mail[ring->out]) != shared.data()));
    ring->write(rank() + ring->size);
    ring->mail.deliver();
    EXPECT_FALSE(any(!ring->holds(previous_rank() + ring->size)));
  }
}

}  // namespace
}  // namespace infall::parallel
