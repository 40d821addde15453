// What the mutation test and the fuzzer both ask of the readers.
#pragma once

#include <filesystem>
#include <string>

namespace infall::test {

/// Hands the bytes to the readers of sink histories, RAMSES info files and parameters, through
/// files in `folder`. True if one of them accepts. Throws only if one misbehaves: by another
/// exception than InputError, or by a result that is unsound or does not read back the same.
bool read_anything(const std::string& bytes, const std::filesystem::path& folder);

}  // namespace infall::test
