#include "solver/io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <charconv>
#include <cstring>

#include "common/error.hpp"
#include "common/files.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {

namespace fs = std::filesystem;

namespace {

fs::path name_for_yt(const fs::path& snapshot) {
  const std::string stem = snapshot.stem().string();
  return snapshot.parent_path() / ("infall_hdf5_chk_" + stem.substr(stem.rfind('_') + 1));
}

/// Gives errno, or 0. On a network file system it stores only what this node has written.
int flush_to_disk(const fs::path& path) {
  const int descriptor = open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  return error;
}

}  // namespace

fs::path numbered_file(const fs::path& folder, std::string_view kind, int number) {
  return folder / fmt::format("{}_{:04}.h5", kind, number);
}

std::map<int, fs::path> numbered_files(const fs::path& folder, std::string_view kind,
                                       std::string_view suffix) {
  std::map<int, fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (!name.starts_with(kind) || name.size() <= kind.size()) continue;
    int number = -1;
    std::from_chars(name.data() + kind.size() + 1, name.data() + name.size(), number);
    if (number >= 0 && numbered_file("", kind, number).concat(suffix) == name)
      files[number] = entry.path();
  }
  return files;
}

bool is_own_numbered_file(const fs::path& path, bool among_own) {
  try {
    const auto file = storage::Hdf5File::open(path, storage::Access::serial);
    return file.has("infall snapshot version") || file.has("infall checkpoint version") ||
           file.has("Infall");
  } catch (const InputError&) {
    // A crash leaves a file that is cut short, or full of zeros.
    std::error_code ignored;
    const std::string start = first_bytes(path, 4);
    return among_own && fs::is_regular_file(path, ignored) &&
           (start == "\x89HDF" || start.find_first_not_of('\0') == std::string::npos);
  }
}

void link_for_yt(const fs::path& snapshot) {
  const fs::path data = name_for_yt(snapshot), link = snapshot.string() + ".part";
  std::error_code error;
  if (is_taken(data) && is_own_numbered_file(data, false)) fs::remove(data, error);
  // In this order the snapshot's own name leads to the whole file at every moment.
  fs::create_hard_link(snapshot, data, error);
  if (!error) fs::create_symlink(data.filename(), link, error);
  if (!error) fs::rename(link, snapshot, error);
}

void remove_with_link(const fs::path& file) {
  if (file.filename().string().starts_with("snapshot_")) {
    // A copy of the folder may have made the two names two files.
    const fs::path data = name_for_yt(file);
    std::error_code ignored;
    const bool is_ours = fs::equivalent(data, file, ignored) ||
                         (is_taken(data) && is_own_numbered_file(data, false));
    fs::remove(file);
    if (is_ours) fs::remove(data);
  }
  fs::remove(file);
}

void remove_partial_files(const fs::path& folder) {
  for (const char* kind : {"snapshot", "checkpoint"}) {
    for (const auto& file : numbered_files(folder, kind, ".part")) fs::remove(file.second);
  }
  remove_abandoned_files(folder, [](std::string_view name) {
    return name == "config.toml" || name == "results.json" || name == "report.html" ||
           name == "graded_sinks.csv" || name == ".write-test";  // the last is of version 0.1
  });
}

storage::Access file_access() {
  return parallel::rank_count() > 1 ? storage::Access::collective : storage::Access::serial;
}

void write_whole_file(const fs::path& path, const std::function<void(storage::Hdf5File&)>& fill) {
  const fs::path partial = path.string() + ".part";
  const auto require = [&](int error) {
    if (error != 0)
      throw RunError(fmt::format("cannot write {}: {}", path.string(), std::strerror(error)));
  };
  try {
    auto file = storage::Hdf5File::create(partial, file_access());
    fill(file);
    file.close();
    require(static_cast<int>(parallel::largest(flush_to_disk(partial))));
    parallel::on_first_rank([&] {
      fs::rename(partial, path);
      // Or a crash could lose the new name after the older checkpoint has gone. Some file systems
      // cannot flush a folder, and say so in several ways.
      if (const int error = flush_to_disk(path.parent_path());
          error == EIO || error == ENOSPC || error == EDQUOT)
        require(error);
    });
  } catch (const RunError&) {
    std::error_code ignored;
    if (parallel::is_first_rank()) fs::remove(partial, ignored);
    throw;
  }
}

void for_each_stretch(std::span<const int> rows, std::size_t longest,
                      const std::function<void(std::size_t, std::size_t)>& visit) {
  for (std::size_t first = 0, end = 1; first < rows.size(); first = end++) {
    while (end < rows.size() && end - first < longest && rows[end] == rows[end - 1] + 1) ++end;
    visit(first, end - first);
  }
}

}  // namespace infall::solver
