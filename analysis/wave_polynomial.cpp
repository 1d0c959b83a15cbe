#include "analysis/wave_polynomial.hpp"

#include <algorithm>

namespace epifront {

WaveRoots wave_roots(const Study& study, const Vector& disease_free, double speed) {
  const Dynamics& dynamics = study.dynamics();
  dynamics.require_infected();
  study.require_uniform_rates();
  const Matrix whole = dynamics.jacobian(disease_free);
  Indices reached = dynamics.infected();
  for (std::size_t next = 0; next < reached.size(); ++next)
    for (std::size_t s = 0; s < dynamics.size(); ++s)
      if (whole(s, reached[next]) != 0 && std::ranges::count(reached, s) == 0) reached.push_back(s);
  std::ranges::sort(reached);

  std::vector<Expr> exprs;
  for (const std::size_t s : reached)
    exprs.insert(exprs.end(),
                 {study.model().species[s].diffusion.expr, study.model().species[s].advection[0].expr});
  dynamics.require_uniform(exprs);
  for (const std::size_t s : reached)
    for (const Taxis& taxis : study.model().species[s].taxis)
      dynamics.require_uniform({&taxis.signal.expr, 1});
  if (study.model().is_nonlocal()) throw NoAnswer(nonlocal_reason);
  for (const std::size_t s : reached)
    for (const Taxis& taxis : study.model().species[s].taxis)
      for (const Symbol symbol : symbols_in({&taxis.signal.expr, 1}))
        if (disease_free[s] != 0 && symbol.kind == Symbol::Kind::species && holds(reached, symbol.index))
          throw NoAnswer(
              "taxis couples the slopes of the species, and the polynomial is not worked out for that");
  const Matrix movement = Dynamics::Function(dynamics, exprs, 2)(disease_free);

  // The wave's equations as a first-order system in the species and the slopes of those that diffuse.
  const Matrix jacobian = part(whole, reached, reached);
  const Eigen::Index count = jacobian.rows();
  const Eigen::Index size = count + (movement.col(0).array() != 0).count();
  Matrix system = Matrix::Zero(size, size);
  for (Eigen::Index k = 0, slope = count; k < count; ++k) {
    const double diffusion = movement(k, 0);
    const double relative_speed = speed - movement(k, 1);
    if (diffusion != 0) {
      system(k, slope) = 1;
      system.row(slope).head(count) = -jacobian.row(k) / diffusion;
      system(slope, slope) = -relative_speed / diffusion;
      ++slope;
    } else if (relative_speed != 0) {
      system.row(k).head(count) = -jacobian.row(k) / relative_speed;
    } else {
      throw NoAnswer(study.model().species[reached[k]].name +
                     " does not diffuse and moves at this very speed, so a root is infinite");
    }
  }
  return {speed, reached, eigenvalues(system)};
}

} // namespace epifront
