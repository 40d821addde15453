// The entry point for libFuzzer. docs/grading.md has the commands.
#include <cstdint>

#include "tests/common/test_support.hpp"
#include "tests/verify/read_anything.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const infall::test::ScratchFolder folder;
  infall::test::read_anything({data, data + size}, folder.path());
  return 0;
}
