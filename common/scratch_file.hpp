#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace infall {

/// A list of numbers that is too long for memory. It lies in the folder that TMPDIR names, and has
/// no name there, so it vanishes however the program ends. Throws RunError.
class ScratchFile {
 public:
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  std::size_t size() const { return size_; }
  void append(std::span<const double> values);
  std::vector<double> read(std::size_t first, std::size_t count) const;

 private:
  int descriptor_;
  std::size_t size_ = 0;
};

}  // namespace infall
