// How far the grid and the time step move a pulled front's speed. To first order, each is the change in the
// growth rate of the tail exp(-lambda* x), over lambda*.
#pragma once

#include "analysis/waves.hpp"
#include "meshes/grid.hpp"

namespace epifront {

double mesh_error(const Invasion& invasion, const Decay& decay, const Grid& grid, int axis);

/// For steps of `h` by the factored method.
double step_error(const Invasion& invasion, const Decay& decay, const Grid& grid, int axis, double h);

} // namespace epifront
