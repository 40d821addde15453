// NFS passes the lock of a file that is open for writing on to its server, but keeps that of a
// folder to one node. The folder's is taken too, since earlier releases look only at that.
#include "solver/io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "common/error.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

/// True also where there are no locks.
bool take(int descriptor) {
  return descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : file_(folder / ".infall.lock") {
  parallel::on_first_rank([&] {
    of_folder_ = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (take(of_folder_) && take_file()) return;
    release();
    throw InputError(fmt::format("--out {}: another run is still writing there", folder.string()));
  });
}

bool FolderLock::take_file() {
  // The run that held it may remove it between our opening and our locking.
  for (int attempt = 0; attempt < 3; ++attempt) {
    const int descriptor = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) return true;
    const bool is_taken = take(descriptor);
    struct stat held {
    }, named{};
    if (is_taken && fstat(descriptor, &held) == 0 && stat(file_.c_str(), &named) == 0 &&
        held.st_ino == named.st_ino) {
      of_file_ = descriptor;
      return true;
    }
    close(descriptor);
    if (!is_taken) break;
  }
  return false;
}

void FolderLock::release() {
  if (of_file_ >= 0 && lseek(of_file_, 0, SEEK_END) == 0) unlink(file_.c_str());
  for (int* descriptor : {&of_file_, &of_folder_}) {
    if (*descriptor >= 0) close(std::exchange(*descriptor, -1));
  }
}

FolderLock::~FolderLock() { release(); }

}  // namespace infall::solver
