#include "common/scratch_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>

#include "common/error.hpp"

namespace infall {
namespace {

std::string folder() {
  const char* named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/tmp";
}

[[noreturn]] void fail() {
  const int error = errno;
  throw RunError(fmt::format("Cannot use a scratch file in {}: {}. Set TMPDIR to another folder.",
                             folder(), std::strerror(error)));
}

/// pread and pwrite may do a part of their work.
template <class Bytes, class Transfer>
void transfer_all(Transfer transfer, int descriptor, Bytes bytes, std::size_t offset) {
  while (!bytes.empty()) {
    const auto done = transfer(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done <= 0) fail();
    bytes = bytes.subspan(done);
    offset += done;
  }
}

}  // namespace

ScratchFile::ScratchFile() {
  std::string name = folder() + "/infall-XXXXXX";
  descriptor_ = ::mkstemp(name.data());
  if (descriptor_ < 0) fail();
  ::unlink(name.c_str());
}

ScratchFile::~ScratchFile() { ::close(descriptor_); }

void ScratchFile::append(std::span<const double> values) {
  transfer_all(::pwrite, descriptor_, std::as_bytes(values), size_ * sizeof(double));
  size_ += values.size();
}

std::vector<double> ScratchFile::read(std::size_t first, std::size_t count) const {
  std::vector<double> values(count);
  transfer_all(::pread, descriptor_, std::as_writable_bytes(std::span(values)),
               first * sizeof(double));
  return values;
}

}  // namespace infall
