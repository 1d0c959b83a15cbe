#include "studies/fronts/discrete_speed.hpp"

#include "solver/methods/tableau.hpp"
#include "solver/transport/face_flux.hpp"

namespace epifront {
namespace {

/// What the fluxes along one axis add to each species' growth.
Vector transport_along(const Invasion& invasion, const Decay& decay, const Grid& grid, int axis) {
  Vector transport = Vector::Zero(invasion.diffusion.size());
  for (Eigen::Index k = 0; axis < grid.dimension && k < transport.size(); ++k)
    transport[k] = discrete_growth(invasion.diffusion[k], invasion.drift[axis][k], grid.axes[axis].spacing(),
                                   decay[axis]);
  return transport;
}

} // namespace

double mesh_error(const Invasion& invasion, const Decay& decay, const Grid& grid, int axis) {
  const Vector transport =
      transport_along(invasion, decay, grid, 0) + transport_along(invasion, decay, grid, 1);
  return transport.allFinite() ? (invasion.growth(transport) - invasion.growth(decay)) / std::abs(decay[axis])
                               : INFINITY;
}

double step_error(const Invasion& invasion, const Decay& decay, const Grid& grid, int axis, double h) {
  const Matrix identity = Matrix::Identity(invasion.jacobian.rows(), invasion.jacobian.cols());
  const double tau = Tableau::gamma * h;
  Matrix rates = invasion.jacobian;
  Matrix factored = identity - tau * rates;
  for (const int along : {0, 1}) {
    const Matrix transport = transport_along(invasion, decay, grid, along).asDiagonal();
    rates += transport;
    factored *= identity - tau * transport;
  }
  const Matrix solver = tau * inverse(factored);
  std::vector<Matrix> increments;
  Matrix change = Matrix::Zero(rates.rows(), rates.cols());
  for (int i = 0; i < Tableau::stages; ++i) {
    Matrix right_side = rates;
    for (int j = 0; j < i; ++j)
      right_side += (tableau.a[i][j] * rates + tableau.c[i][j] / h * identity) * increments[j];
    change += tableau.weight[i] * increments.emplace_back(solver * right_side);
  }
  if (!change.allFinite()) return INFINITY;
  return (std::log1p(spectral_abscissa(change)) / h - spectral_abscissa(rates)) / std::abs(decay[axis]);
}

} // namespace epifront
