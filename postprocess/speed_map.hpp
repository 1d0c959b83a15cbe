// The speed at which a front passed each cell: 1/|grad T|, with T its time of arrival.
#pragma once

#include "postprocess/frame.hpp"

namespace epifront {

/// NaN in cells that are masked, unreached, or past the level at the `start`, and where the neighbours give
/// no slope. Collective.
Planes speed_map(const Domain& domain, const Field& arrival_times, double start);

} // namespace epifront
