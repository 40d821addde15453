#include "solver/parallel/ranks.hpp"

#include <mpi.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <numeric>
#include <thread>

#include "common/error.hpp"
#include "solver/parallel/launcher.hpp"
#include "storage/hdf5_file.hpp"

namespace infall::parallel {
namespace {

/// Set once, by Environment.
struct World {
  int rank = 0, size = 1, on_this_machine = 1;
  MPI_Comm failures = MPI_COMM_NULL;
} world;

bool under_launcher() {
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE"};
  const auto launched = launch();
  return (launched && launched->processes > 1) ||
         std::any_of(names.begin(), names.end(), [](const char* name) { return getenv(name); });
}

/// Whether every rank calls this within a few seconds.
bool all_ranks_arrive() {
  using namespace std::chrono_literals;
  MPI_Request arrival = MPI_REQUEST_NULL;
  MPI_Ibarrier(world.failures, &arrival);
  // Later ranks wait longer, so that of several that fail only the first one speaks.
  const auto patience = 5s + std::min(world.rank, 10) * 1s;
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int arrived = 0;
  while (arrived == 0 && std::chrono::steady_clock::now() < deadline) {
    MPI_Test(&arrival, &arrived, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(1ms);
  }
  return arrived != 0;
}

}  // namespace

Environment::Environment() {
  if (!under_launcher()) {
    // Alone, Open MPI would start a daemon, look for ssh and probe the network.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  // Lone processes would also share one folder, which each removes while another may be making it.
  const char* const folder_key = "OMPI_MCA_orte_top_session_dir";
  const bool has_own_folder = !under_launcher() && getenv(folder_key) == nullptr;
  if (has_own_folder) {
    std::error_code none;
    const auto parent = std::filesystem::temp_directory_path(none);
    if (!none) setenv(folder_key, (parent / ("ompi.alone." + std::to_string(getpid()))).c_str(), 0);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  if (has_own_folder) unsetenv(folder_key);
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  MPI_Comm_dup(MPI_COMM_WORLD, &world.failures);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &world.on_this_machine);
  MPI_Comm_free(&machine);
  if (getenv("OMP_NUM_THREADS") == nullptr) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / world.on_this_machine;
    omp_set_num_threads(std::clamp(share, 1, omp_get_num_procs()));
  }
}

Environment::~Environment() {
  // Open MPI 5 would abort on the open file, with another exit status than ours.
  if (any(storage::Hdf5File::has_abandoned_file())) return;
  MPI_Comm_free(&world.failures);
  MPI_Finalize();
}

int Environment::fail(const std::string& message, int status) const {
  if (all_ranks_arrive()) {
    if (is_first_rank()) std::fprintf(stderr, "error: %s\n", message.c_str());
  } else {
    std::fprintf(stderr, "error on rank %d: %s\n", world.rank, message.c_str());
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  return status;
}

int rank() { return world.rank; }
int rank_count() { return world.size; }
int ranks_on_this_machine() { return world.on_this_machine; }

double largest(double value) {
  if (world.size > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

std::string broadcast(const std::string& text) {
  const auto all =
      gather(is_first_rank() ? std::vector<char>(text.begin(), text.end()) : std::vector<char>());
  return {all.begin(), all.end()};
}

void on_first_rank(const std::function<void()>& work) {
  std::string failure;  // the kind of error in one letter, then its message
  try {
    if (is_first_rank()) work();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const std::exception& error) {
    failure = std::string("R") + error.what();
  }
  failure = broadcast(failure);
  if (failure.empty()) return;
  if (failure[0] == 'I') throw InputError(failure.substr(1));
  throw RunError(failure.substr(1));
}

void detail::gather(const void* items, std::size_t count, std::size_t item_bytes,
                    const std::function<void*(std::size_t)>& make_room) {
  const int mine = static_cast<int>(count);
  std::vector<int> counts(world.size), firsts(world.size);
  MPI_Allgather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::exclusive_scan(counts.begin(), counts.end(), firsts.begin(), 0);
  const int total = firsts.back() + counts.back();
  if (total == 0) return;
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_bytes), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Allgatherv(items, mine, item, make_room(total), counts.data(), firsts.data(), item,
                 MPI_COMM_WORLD);
  MPI_Type_free(&item);
}

}  // namespace infall::parallel
