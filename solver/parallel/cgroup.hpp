#pragma once

#include <filesystem>

namespace infall::parallel {

/// The least limit in bytes of this process's control group and those above it, as a batch system
/// or a container sets them. Infinite if there is none. `root` stands for "/".
double cgroup_memory_limit(const std::filesystem::path& root = "/");

}  // namespace infall::parallel
