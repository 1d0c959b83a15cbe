// Whether a case fits the ranks, the memory and PETSc's indices.
#pragma once

#include "solver/land/landscape.hpp"

namespace epifront {

/// Throws InputError where the grid has more unknowns than PETSc can number.
void check_index_width(const Case& problem);

/// The bytes that every rank can have. Collective.
double memory_per_rank(const Ranks& ranks);

/// Why the case does not fit the memory of these ranks' nodes and cgroups, if it does not, when this many
/// `runs` of it are held at once. Collective.
std::optional<std::string> memory_shortage(const Case& problem, const Ranks& ranks, double runs = 1);

/// Throws InputError unless both the indices and the memory suffice. Collective.
void require_resources(const Case& problem, const Ranks& ranks, double runs = 1);

/// "512 MB" or "1.3 GB".
std::string bytes_text(double bytes);

} // namespace epifront
