#include "solver/parallel/cgroup.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include "common/text.hpp"

namespace infall::parallel {
namespace {

namespace fs = std::filesystem;

/// In a container the group may be named as the host sees it, and only the top then exists.
double least_down_to(fs::path folder, const fs::path& group, const char* file) {
  double least = HUGE_VAL;
  const auto look = [&] {
    if (double bytes = 0; std::ifstream(folder / file) >> bytes) least = std::min(least, bytes);
  };
  look();
  for (const fs::path& name : group.relative_path()) {
    folder /= name;
    look();
  }
  return least;
}

}  // namespace

double cgroup_memory_limit(const fs::path& root) {
  // Each line is NUMBER:CONTROLLERS:GROUP. That of version 2 names no controllers.
  std::string unified, of_memory;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto parts = split(line, ':');
    if (parts.size() < 3) continue;
    const std::string group = line.substr(parts[0].size() + parts[1].size() + 2);
    if (parts[1].empty()) unified = group;
    if (std::ranges::count(split(parts[1], ','), "memory") > 0) of_memory = group;
  }
  const fs::path top = root / "sys/fs/cgroup";
  return std::min(least_down_to(top, unified, "memory.max"),
                  least_down_to(top / "memory", of_memory, "memory.limit_in_bytes"));
}

}  // namespace infall::parallel
