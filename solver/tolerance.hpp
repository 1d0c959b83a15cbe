// How large an error may be: |error| <= atol_s + rtol |u| in every cell, for each species s.
// The worst cell decides, so the accuracy does not depend on how much empty land surrounds an outbreak.
#pragma once

#include "meshes/domain.hpp"
#include "solver/equations.hpp"

namespace epifront {

/// Of each species, over all ranks.
struct Extremes {
  std::vector<double> peak; ///< The largest magnitude.
  std::vector<double> lowest;
};

/// Collective. A peak is infinite where a value is not finite.
Extremes find_extremes(const Domain& domain, const Planes& state);

/// Unless the case gives one, atol_s follows the species' peak. One number could not serve both a seed of
/// 1e-12 and a population of 1e7.
class Tolerance {
public:
  Tolerance(const Equations& equations, const SolverSettings& settings, int dimension,
            const Extremes& initial);

  /// Takes the extremes of a new state.
  void follow(const Extremes& extremes);

  [[nodiscard]] double rtol() const { return rtol_; }
  [[nodiscard]] double atol(std::size_t species) const { return atol_[species]; }
  /// The size against which a species' changes count as large or small.
  [[nodiscard]] double size(std::size_t species) const { return size_[species]; }
  /// Whether a nonnegative species has gone further below zero than its tolerance explains.
  [[nodiscard]] bool is_negative(std::size_t species, double value) const {
    return value < -undershoot_[species];
  }

  /// All that it remembers of the past, for checkpoints.
  std::vector<double>& undershoots() { return undershoot_; }

private:
  const Equations& equations_;
  double rtol_;
  std::optional<double> given_atol_;
  bool has_mesh_;
  double smallest_start_;
  std::vector<double> size_;
  std::vector<double> atol_;
  std::vector<double> undershoot_; ///< The largest atol so far: what was allowed once may stay.
};

} // namespace epifront
