// The limits that Linux's control groups set on memory, as Slurm and containers use them.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace epifront {

/// Bytes, by the name of what holds them. The processes that have a name in common share its bytes.
using MemoryLimits = std::map<std::string, double>;

/// The limits of this process's cgroup and of its ancestors, in version 1 or 2, by their folders.
/// What cannot be read sets no limit. `root` stands for "/".
MemoryLimits cgroup_limits(const std::filesystem::path& root = "/");

/// The most bytes that each of a node's processes can use, if all use the same.
double even_share(const std::vector<MemoryLimits>& processes);

} // namespace epifront
