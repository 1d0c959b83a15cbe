// The rightmost eigenvalue of a linear map that is known only by its action, by SLEPc's Krylov-Schur method.
#pragma once

#include "solver/spectra/linear_map.hpp"

#include <cmath>

namespace epifront {

struct KrylovEffort {
  double tolerance = 0; ///< On the residual, as a share of the eigenvalue.
  int basis = 0;        ///< The vectors that are held. The first pass applies the map as often.
  int most_passes = 0;  ///< Each later one applies it half as often.
};

struct DominantMode {
  double value = NAN;    ///< Its real part. Only an estimate, unless there is a vector.
  double residual = NAN; ///< As a share of it.
  /// This rank's part, with a sum over all ranks that is not negative.
  std::optional<std::vector<double>> vector;
};

/// Collective. An exception of the map passes through.
DominantMode dominant_mode(const Ranks& ranks, const LinearMap& map, const std::vector<double>& start,
                           const KrylovEffort& effort);

} // namespace epifront
