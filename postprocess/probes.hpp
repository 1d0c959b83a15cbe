// Fields at chosen places.
#pragma once

#include "postprocess/frame.hpp"

namespace epifront {

/// Bilinear between the four cells around each point, without those that the mask leaves out or that are NaN.
/// Point after point, with NaN where the point's own cell has no value. Collective.
std::vector<double> interpolate(const Domain& domain, std::span<const Field> fields,
                                std::span<const std::array<double, 2>> points);

/// Whether the cell of a point is inside the mask. Collective.
bool is_active_at(const Domain& domain, const std::array<double, 2>& point);

} // namespace epifront
