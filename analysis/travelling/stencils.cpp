#include "analysis/travelling/stencils.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

struct NodeRange {
  Index first = 0;
  Index last = 0;
};

/// The value, slope and curvature at `place` of the polynomial that is 1 at `node` and 0 at the others.
std::array<double, 3> cardinal(std::span<const double> z, NodeRange range, Index node, double place) {
  double value = 1;
  double slope = 0;
  double curvature = 0;
  for (Index other = range.first; other <= range.last; ++other) {
    if (other == node) continue;
    const double rise = 1 / (z[node] - z[other]);
    const double factor = (place - z[other]) * rise;
    curvature = curvature * factor + 2 * slope * rise;
    slope = slope * factor + value * rise;
    value *= factor;
  }
  return {value, slope, curvature};
}

Weights derivative_weights(std::span<const double> z, NodeRange range, Index node, int order) {
  Weights weights{};
  for (Index k = range.first; k <= range.last; ++k)
    weights[k - node + widest_reach] = cardinal(z, range, k, z[node])[order];
  return weights;
}

} // namespace

Stencil stencil_at(std::span<const double> z, Index node, Scheme scheme) {
  const Index back = std::min(node, reach_of(scheme));
  const Index on = std::min(node + 1, reach_of(scheme));
  return {.slope_from_ahead = derivative_weights(z, {node - on + 1, node + on}, node, 1),
          .slope_from_behind = derivative_weights(z, {node - back, node + back - 1}, node, 1),
          .curvature = derivative_weights(z, {node - back, node + back}, node, 2)};
}

double interpolated(std::span<const double> z, const Vector& values, double place) {
  const Index after = std::ranges::upper_bound(z, place) - z.begin();
  const NodeRange range{std::max<Index>(after - widest_reach, 0),
                        std::min(after + widest_reach, std::ssize(z)) - 1};
  double sum = 0;
  for (Index k = range.first; k <= range.last; ++k)
    sum += cardinal(z, range, k, place)[0] * values[k];
  return sum;
}

} // namespace epifront::travelling
