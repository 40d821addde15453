#include "solver/parallel/mailbox.hpp"

#include <mpi.h>

#include <algorithm>
#include <exception>
#include <map>
#include <utility>

#include "solver/parallel/ranks.hpp"
#include "solver/parallel/threads.hpp"

namespace infall::parallel {

void Mailbox::clear() {
  parcels_.clear();
  messages_.clear();
}

int Mailbox::add(int from, int to, std::size_t size) {
  if (from != rank() && to != rank()) return none;
  parcels_.push_back({from, to, size, 0});
  return static_cast<int>(parcels_.size()) - 1;
}

void Mailbox::seal() {
  seal_without_room();
  keep_in(own_buffer_);
}

void Mailbox::seal_without_room() {
  std::map<std::pair<int, int>, std::vector<Parcel*>> routes;
  for (Parcel& parcel : parcels_) routes[{parcel.from, parcel.to}].push_back(&parcel);
  constexpr std::size_t longest_message = 1 << 27;  // MPI counts are ints
  std::size_t offset = 0;
  for (const auto& [route, parcels] : routes) {
    const std::size_t first = offset;
    for (Parcel* parcel : parcels) parcel->offset = std::exchange(offset, offset + parcel->size);
    if (route.first == route.second) continue;
    for (std::size_t at = first; at < offset; at += longest_message) {
      messages_.push_back({route.first, route.second, std::min(longest_message, offset - at), at});
    }
  }
  size_ = offset;
}

void Mailbox::keep_in(Buffer& buffer) {
  buffer.make_room(size_);
  data_ = buffer.data();
}

void Mailbox::deliver_during(int count, const std::function<void(int)>& work) {
  if (!travels()) return for_each_index(count, work);
  std::vector<MPI_Request> requests(messages_.size());
  for (std::size_t i = 0; i < messages_.size(); ++i) {
    const Parcel& message = messages_[i];
    double* data = data_ + message.offset;
    const int size = static_cast<int>(message.size);
    if (message.to == rank()) {
      MPI_Irecv(data, size, MPI_DOUBLE, message.from, 0, MPI_COMM_WORLD, &requests[i]);
    } else {
      MPI_Isend(data, size, MPI_DOUBLE, message.to, 0, MPI_COMM_WORLD, &requests[i]);
    }
  }
  const int request_count = static_cast<int>(requests.size());
  int arrived = 0;
  std::exception_ptr failure;
  try {
    for_each_index(count, [&](int i) {
      // A long message moves only inside calls to MPI, which only the first thread may make.
      if (omp_get_thread_num() == 0 && arrived == 0)
        MPI_Testall(request_count, requests.data(), &arrived, MPI_STATUSES_IGNORE);
      work(i);
    });
  } catch (...) {
    failure = std::current_exception();  // MPI must be done with the buffer before that is freed
  }
  MPI_Waitall(request_count, requests.data(), MPI_STATUSES_IGNORE);
  if (failure) std::rethrow_exception(failure);
}

void work_between(Mailbox* before, Mailbox* after, int inner, int count,
                  const std::function<void(int)>& work) {
  const bool receives = before != nullptr && before->travels();
  const bool sends = after != nullptr && after->travels();
  const int late = sends ? (receives ? inner / 2 : inner) : 0;
  const int early = receives ? inner - late : 0;
  if (receives) before->deliver_during(early, [&](int i) { work(late + i); });
  for_each_index(count - early - late, [&](int i) { work(early + late + i); });
  if (sends) after->deliver_during(late, work);
}

}  // namespace infall::parallel
