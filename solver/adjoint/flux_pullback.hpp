// The transpose of the slopes of all movement.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// Adds to `slopes` those of the sum of weight x (what movement adds to a rate), by the species in each cell.
/// `weights` and `slopes` have a plane for each species. The discretisation must have taken `values`.
/// Collective.
void pull_back_movement(const Discretisation& problem, const Planes& values, const Planes& weights,
                        Planes& slopes);

} // namespace epifront
