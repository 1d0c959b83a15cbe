#include "studies/run/memory_limits.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <optional>
#include <sstream>

namespace epifront {
namespace {

namespace fs = std::filesystem;

enum class CgroupVersion { one, two };

struct CgroupMount {
  CgroupVersion version;
  fs::path top; ///< The cgroup that the mount shows. A container's is not the hierarchy's root.
  fs::path folder;
};

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// mountinfo writes a space, a tab, a newline and a backslash as \ and three octal digits.
std::string without_octal_escapes(std::string text) {
  for (std::size_t k = 0; k + 3 < text.size(); ++k)
    if (text[k] == '\\')
      text.replace(k, 4, 1, static_cast<char>(std::strtol(text.substr(k + 1, 3).c_str(), nullptr, 8)));
  return text;
}

/// A line is "ID PARENT DEVICE TOP FOLDER OPTIONS... - TYPE SOURCE CONTROLLERS".
std::optional<CgroupMount> memory_mount(const std::string& line) {
  std::istringstream words(line);
  std::string skipped;
  std::string top;
  std::string folder;
  words >> skipped >> skipped >> skipped >> top >> folder;
  while (words && skipped != "-")
    words >> skipped;
  std::string type;
  std::string controllers;
  words >> type >> skipped >> controllers;
  if (type != "cgroup2" && !(type == "cgroup" && lists_memory(controllers))) return std::nullopt;
  return CgroupMount{.version = type == "cgroup2" ? CgroupVersion::two : CgroupVersion::one,
                     .top = without_octal_escapes(top),
                     .folder = without_octal_escapes(folder)};
}

/// A line is "ID:CONTROLLERS:PATH", and version 2 names no controllers.
fs::path own_cgroup(const fs::path& root, CgroupVersion version) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(file, id, ':') && std::getline(file, controllers, ':') && std::getline(file, path);)
    if (version == CgroupVersion::two ? controllers.empty() : lists_memory(controllers)) return path;
  return {};
}

void add_cgroup_limit(const fs::path& folder, CgroupVersion version, MemoryLimits& limits) {
  std::ifstream file(folder / (version == CgroupVersion::two ? "memory.max" : "memory.limit_in_bytes"));
  // Without a limit, version 2 has "max", and version 1 a number beyond any node's memory.
  if (double bytes = 0; file >> bytes) limits[folder.string()] = bytes;
}

} // namespace

MemoryLimits cgroup_limits(const fs::path& root) {
  MemoryLimits limits;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    const std::optional<CgroupMount> mount = memory_mount(line);
    if (!mount) continue;
    const fs::path below_top = own_cgroup(root, mount->version).lexically_relative(mount->top);
    if (below_top.empty() || *below_top.begin() == "..") continue; // This mount shows other cgroups.
    fs::path folder = root / mount->folder.relative_path();
    add_cgroup_limit(folder, mount->version, limits);
    for (const fs::path& name : below_top)
      if (name != ".") add_cgroup_limit(folder /= name, mount->version, limits);
  }
  return limits;
}

double even_share(const std::vector<MemoryLimits>& processes) {
  std::map<std::string, int> sharers;
  for (const MemoryLimits& limits : processes)
    for (const auto& limit : limits)
      ++sharers[limit.first];
  double share = INFINITY;
  for (const MemoryLimits& limits : processes)
    for (const auto& [name, bytes] : limits)
      share = std::min(share, bytes / sharers[name]);
  return share;
}

} // namespace epifront
