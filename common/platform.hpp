// What only Linux can do, each with a fallback for other systems.
#pragma once

#include <cstddef>
#include <filesystem>

namespace infall::platform {

/// The cores that this process may use; elsewhere, all.
int allowed_cores();

/// The file of the running program; empty if the system does not tell.
std::filesystem::path own_program();

/// The most memory that this process has held so far, in bytes.
double peak_memory();

/// Asks for huge pages, where there are any.
void prefer_huge_pages(void* start, std::size_t bytes);

/// Claims disk space for the start of an open file. Gives errno, or 0 also where none can be
/// claimed.
int claim_disk_space(int descriptor, std::size_t bytes);

/// For a child process.
char** environment();

}  // namespace infall::platform
