#pragma once

#include <filesystem>

namespace infall::solver {

/// Keeps a second run out of a folder, on file systems that have locks. The system lifts it when
/// the process ends, however that happens.
class FolderLock {
 public:
  /// Collective. Throws InputError if another run holds the folder.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  bool take_file();
  void release();

  std::filesystem::path file_;
  int of_folder_ = -1, of_file_ = -1;  ///< descriptors
};

}  // namespace infall::solver
