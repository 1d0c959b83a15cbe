// Derivatives and interpolation on an uneven mesh, from the polynomial through neighbouring nodes.
#pragma once

#include "analysis/travelling/band_matrix.hpp"

#include <array>
#include <span>

namespace epifront::travelling {

enum class Scheme : std::uint8_t {
  monotone, ///< First order. It keeps species positive however coarse the mesh is.
  accurate, ///< Fifth order, and biased upwind, which damps what the mesh does not resolve.
};

/// The most nodes that any stencil takes on either side of its own.
constexpr Index widest_reach = 3;
constexpr Index reach_of(Scheme scheme) {
  return scheme == Scheme::accurate ? widest_reach : 1;
}

/// Weight k belongs to the node that lies k - widest_reach ahead.
using Weights = std::array<double, 2 * widest_reach + 1>;

struct Stencil {
  Weights slope_from_ahead{};  ///< For a species that the wave overtakes.
  Weights slope_from_behind{}; ///< For one that overtakes the wave. It enters level.
  Weights curvature{};
};

/// `z` must go on for the scheme's reach past the node. Stencils narrow towards node 0, which has no
/// curvature, so that the wake leaves without a boundary layer.
Stencil stencil_at(std::span<const double> z, Index node, Scheme scheme);

/// The value at `place` of the polynomial through the nodes nearest to it.
double interpolated(std::span<const double> z, const Vector& values, double place);

} // namespace epifront::travelling
