#include "solver/adjoint/flux_pullback.hpp"

#include "meshes/ghost_exchange.hpp"

namespace epifront {
namespace {

/// One row of faces, whose weights are held. Cells along the axis are `stride` apart, in `u` as in `slopes`.
void pull_back_faces(const FaceRows& faces, int local_j, std::span<const double> on_faces, const double* u,
                     double* slopes, std::ptrdiff_t stride) {
  const double* lower = faces.lower(local_j);
  const double* upper = faces.upper(local_j);
  const std::ptrdiff_t count = std::ssize(on_faces);
  for (std::ptrdiff_t i = 0; i < count; ++i)
    slopes[i - stride] += lower[i] * on_faces[i];
  for (std::ptrdiff_t i = 0; i < count; ++i)
    slopes[i] -= upper[i] * on_faces[i];
  const double* excess = faces.excess(local_j);
  for (std::ptrdiff_t i = 0; excess != nullptr && i < count; ++i) {
    if (excess[i] == 0) continue;
    const LimitedSlope slope(u + i, stride, excess[i]);
    const double weight = excess[i] * on_faces[i];
    double* upwind = slopes + i + slope.upwind * stride;
    upwind[-slope.forward * stride] -= weight * slope.weights.behind;
    upwind[0] += weight * (slope.weights.behind - slope.weights.ahead);
    upwind[slope.forward * stride] += weight * slope.weights.ahead;
  }
}

} // namespace

/// Each rank transposes the rows of its own cells. What they pass to ghost cells is then sent to the owners.
void pull_back_movement(const Discretisation& problem, const Planes& values, const Planes& weights,
                        Planes& slopes) {
  const Domain& domain = problem.domain;
  const std::vector<std::size_t>& moving = problem.equations.moving;
  if (moving.empty()) return;
  clear_ghosts(domain, {slopes, moving, ghost_width});
  std::vector<double> on_faces;
  for (int j = 0; j <= domain.rows(); ++j) {
    for (std::size_t m = 0; m < moving.size(); ++m) {
      for (int axis = j < domain.rows() ? 0 : 1; axis < domain.dimension(); ++axis) {
        weights_on_faces(weights, moving[m], axis, j, on_faces);
        pull_back_faces(problem.transport.faces(m).along(axis), j, on_faces, values.row(moving[m], j),
                        slopes.row(moving[m], j), axis == 0 ? 1 : slopes.row_stride());
      }
    }
  }
  GhostExchange(domain, {slopes, moving, ghost_width}).return_ghosts();
  for (std::size_t m = 0; m < moving.size(); ++m)
    if (ResponsiveFaces* response = problem.transport.response(m))
      response->pull_back(values, moving[m], weights, slopes);
}

} // namespace epifront
