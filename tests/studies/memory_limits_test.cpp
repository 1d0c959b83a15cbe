#include "studies/run/memory_limits.hpp"
#include "tests/support/workspace.hpp"

namespace epifront {
namespace {

class Cgroups : public Workspace {
protected:
  [[nodiscard]] MemoryLimits limits_of(const std::string& membership) const {
    write("proc/self/cgroup", membership);
    return cgroup_limits(path(""));
  }
};

TEST_F(Cgroups, ShareTheLimitsOfCommonAncestorsOnly) {
  write("proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "30 22 0:26 / /sys/fs/cgroup rw shared:4 master:1 - cgroup2 cgroup2 rw\n");
  write("sys/fs/cgroup/slurm/memory.max", "9000\n");
  write("sys/fs/cgroup/slurm/job/memory.max", "1000\n");
  write("sys/fs/cgroup/slurm/job/a/memory.max", "max\n");
  write("sys/fs/cgroup/slurm/job/b/memory.max", "400\n");
  write("sys/fs/cgroup/slurm/other/memory.max", "700\n");
  const MemoryLimits a = limits_of("0::/slurm/job/a\n");
  const MemoryLimits b = limits_of("0::/slurm/job/b\n");
  EXPECT_EQ(even_share({a}), 1000);
  EXPECT_EQ(even_share({a, a, a, a}), 250);
  EXPECT_EQ(even_share({a, b}), 400);
  EXPECT_EQ(even_share({a, limits_of("0::/slurm/other\n")}), 700);
}

TEST_F(Cgroups, OfVersionOneComeFromTheMemoryController) {
  write("proc/self/mountinfo", "30 22 0:26 / /cg/unified rw - cgroup2 cgroup2 rw\n"
                               "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
                               "32 22 0:28 / /cg/the\\040memory rw - cgroup cgroup rw,blkio,memory\n");
  write("cg/cpu/job/memory.limit_in_bytes", "1\n");
  write("cg/the memory/job/memory.limit_in_bytes", "600\n");
  write("cg/the memory/job/step/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(even_share({limits_of("5:cpu:/elsewhere\n4:blkio,memory:/job/step\n0::/\n")}), 600);
}

TEST_F(Cgroups, AreFoundBelowTheTopOfAContainersMount) {
  write("proc/self/mountinfo", "30 22 0:26 /docker/x /cg rw - cgroup2 cgroup2 rw\n");
  write("cg/memory.max", "800\n");
  write("cg/inner/memory.max", "300\n");
  EXPECT_EQ(even_share({limits_of("0::/docker/x\n")}), 800);
  EXPECT_EQ(even_share({limits_of("0::/docker/x/inner\n")}), 300);
  EXPECT_THAT(limits_of("0::/docker/y\n"), testing::IsEmpty());
  EXPECT_THAT(limits_of(""), testing::IsEmpty());
}

} // namespace
} // namespace epifront
