// The roots of the travelling-wave polynomial.
#pragma once

#include "analysis/study.hpp"

namespace epifront {

struct WaveRoots {
  double speed = 0;
  Indices species; ///< Those that the infection reaches. The others would only add their own roots.
  std::vector<std::complex<double>> roots;
};

/// The mu for which exp(mu (x - v t)) solves the equations linearised at the disease-free state:
/// det(J + diag(D mu^2 + (v - K) mu)) = 0. A front's tail has mu = -lambda. Throws NoAnswer.
WaveRoots wave_roots(const Study& study, const Vector& disease_free, double speed);

} // namespace epifront
