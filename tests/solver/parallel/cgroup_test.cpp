#include "solver/parallel/cgroup.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace infall::parallel {
namespace {

namespace fs = std::filesystem;

class Cgroup : public testing::Test {
 protected:
  void TearDown() override { fs::remove_all(root); }

  void write(const fs::path& file, const char* text) const {
    fs::create_directories((root / file).parent_path());
    std::ofstream(root / file) << text;
  }

  fs::path root = fs::temp_directory_path() / ("infall-cgroup-" + std::to_string(getpid()));
};

TEST_F(Cgroup, TheJobsLimitLiesBetweenTheRootAndTheTask) {
  write("proc/self/cgroup", "0::/slurm/job_7/step_0/task_1\n");
  write("sys/fs/cgroup/memory.max", "max\n");
  write("sys/fs/cgroup/slurm/job_7/memory.max", "4000000000\n");
  write("sys/fs/cgroup/slurm/job_7/step_0/task_1/memory.max", "max\n");
  write("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  EXPECT_EQ(cgroup_memory_limit(root), 4e9);
}

TEST_F(Cgroup, Version1HasAGroupForEachController) {
  write("proc/self/cgroup", "5:cpuset:/other\n4:blkio,memory:/slurm/job_7\n0::/\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "2000000000\n");
  EXPECT_EQ(cgroup_memory_limit(root), 2e9);
}

TEST_F(Cgroup, AContainerSeesOnlyItsOwnTop) {
  EXPECT_TRUE(std::isinf(cgroup_memory_limit(root)));
  write("proc/self/cgroup", "0::/as/the/host/sees/it\n");
  write("sys/fs/cgroup/memory.max", "3000000000\n");
  EXPECT_EQ(cgroup_memory_limit(root), 3e9);
}

}  // namespace
}  // namespace infall::parallel
