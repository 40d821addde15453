#include "solver/parallel/mailbox.hpp"

#include <mpi.h>

#include <algorithm>
#include <map>
#include <utility>

#include "solver/parallel/ranks.hpp"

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
  buffer_.make_room(offset);
}

void Mailbox::deliver() {
  if (messages_.empty()) return;
  std::vector<MPI_Request> requests(messages_.size());
  for (std::size_t i = 0; i < messages_.size(); ++i) {
    const Parcel& message = messages_[i];
    double* data = buffer_.data() + message.offset;
    const int size = static_cast<int>(message.size);
    if (message.to == rank()) {
      MPI_Irecv(data, size, MPI_DOUBLE, message.from, 0, MPI_COMM_WORLD, &requests[i]);
    } else {
      MPI_Isend(data, size, MPI_DOUBLE, message.to, 0, MPI_COMM_WORLD, &requests[i]);
    }
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace infall::parallel
