#include "studies/run/resources.hpp"

#include "solver/memory_estimate.hpp"
#include "studies/run/memory_limits.hpp"

#include <fmt/format.h>
#include <limits>
#include <sstream>
#include <unistd.h>

namespace epifront {
namespace {

/// The node's memory, and the limits of the job or container that this runs in: a line for each.
std::string own_limits_text() {
  MemoryLimits limits = cgroup_limits();
  limits["node"] = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::string text;
  for (const auto& [name, bytes] : limits)
    text += fmt::format("{} {}\n", bytes, name);
  return text;
}

MemoryLimits limits_in(const std::string& text) {
  MemoryLimits limits;
  std::istringstream lines(text);
  double bytes = 0;
  for (std::string name; lines >> bytes && std::getline(lines, name);)
    limits[name] = bytes;
  return limits;
}

} // namespace

double memory_per_rank(const Ranks& ranks) {
  std::vector<MemoryLimits> on_this_node; // Only the node's first rank gets them.
  for (const std::string& text : ranks.on_this_node().gather(own_limits_text()))
    on_this_node.push_back(limits_in(text));
  return -ranks.max(-even_share(on_this_node));
}

void check_index_width(const Case& problem) {
  const bool is_assembled = problem.solver.method != SolverSettings::Method::factored;
  const double unknowns = static_cast<double>(problem.grid.cell_count()) *
                          (is_assembled ? static_cast<double>(problem.model.species.size()) : 1);
  const auto most = static_cast<double>(std::numeric_limits<PetscInt>::max());
  if (unknowns > most)
    throw InputError(
        problem.mesh_where,
        fmt::format(
            "{:.3g} {} are over the limit of {:.3g} for this PETSc's {}-bit indices; use fewer cells, "
            "or a PETSc configured --with-64-bit-indices",
            unknowns, is_assembled ? "unknowns" : "cells", most, 8 * sizeof(PetscInt)));
}

std::optional<std::string> memory_shortage(const Case& problem, const Ranks& ranks, double runs) {
  const double needed = runs * memory_estimate(problem);
  const double available = memory_per_rank(ranks) * ranks.size();
  if (needed <= available) return std::nullopt;
  return fmt::format("this mesh needs about {} of memory, over the limit of the {} that these nodes have; "
                     "use fewer cells, or more nodes, or ask for more memory for the job",
                     bytes_text(needed), bytes_text(available));
}

void require_resources(const Case& problem, const Ranks& ranks, double runs) {
  check_index_width(problem);
  if (const auto shortage = memory_shortage(problem, ranks, runs))
    throw InputError(problem.mesh_where, *shortage);
}

std::string bytes_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", std::ceil(bytes / 1e6))
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

} // namespace epifront
