// From the ranks' own cells to the whole mesh, for callers that want it in memory. Collective throughout.
#pragma once

#include "epifront/results.hpp"
#include "postprocess/frame.hpp"

namespace epifront {

/// The number in the Mesh of one of this rank's cells.
std::int64_t cell_number(const Domain& domain, int local_i, int local_j);

/// On rank 0, the field in all cells, with NaN outside the mask. Empty elsewhere.
std::vector<double> gather_on_root(const Domain& domain, const Field& field);

/// On rank 0, which cells are inside the domain, as 1 or 0. Empty elsewhere.
std::vector<double> gather_mask_on_root(const Domain& domain);

/// `inside` is such a mask. Not collective.
Mesh mesh_of(const Grid& grid, std::span<const double> inside);

/// Throws InputError where the frame has no field of this name. Not collective.
const Field& field_named(const Frame& frame, const std::string& name);

} // namespace epifront
