// How large an error may be: |error| <= atol_s + rtol |u| in every cell, for each species s.
// The worst cell decides, so the accuracy does not depend on how much empty land surrounds an outbreak.
#pragma once

#include "meshes/domain.hpp"
#include "models/intervals.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

/// Of each species, over all ranks.
struct Extremes {
  std::vector<double> peak; ///< The largest magnitude.
  std::vector<double> lowest;
};

/// Collective. A peak is infinite where a value is not finite.
Extremes find_extremes(const Domain& domain, const Planes& state);

/// What a step did to one species, over the cells in which it is present.
struct StepSpread {
  Interval change;
  Interval error; ///< The estimate, with its sign.

  [[nodiscard]] double largest_change() const { return std::max({-change.low, change.high, 0.0}); }
  [[nodiscard]] double largest_error() const { return std::max({-error.low, error.high, 0.0}); }
};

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
  /// The largest magnitude in the present state.
  [[nodiscard]] double peak(std::size_t species) const { return peak_[species]; }
  /// The size against which a species' changes count as large or small.
  [[nodiscard]] double size(std::size_t species) const { return size_[species]; }
  /// Below this, error control does not see a species' relative error.
  [[nodiscard]] double faint_level(std::size_t species) const {
    constexpr double share_of_the_floor = 0.5; // At the floor, atol equals rtol |u|.
    return share_of_the_floor * atol_[species] / rtol_;
  }
  /// Changes below this may be round-off.
  [[nodiscard]] double noise(std::size_t species) const;

  /// A step's error in units of what is allowed for a faint change: a pattern or a swing that is still small
  /// beside the species' level, and so within the tolerance however wrongly it grows. Such an error is set
  /// against the step's own change. Differences between cells are judged apart, so that a change which all
  /// cells share cannot hide them. It is 0 for a change that the tolerance itself can see.
  [[nodiscard]] double faint_error(std::size_t species, const StepSpread& step) const;

  /// Whether a nonnegative species has gone further below zero than its tolerance explains.
  [[nodiscard]] bool is_negative(std::size_t species, double value) const {
    return value < -undershoot_[species];
  }
  [[nodiscard]] double lowest_allowed(std::size_t species) const { return -undershoot_[species]; }

  /// All that it remembers of the past, for checkpoints.
  std::vector<double>& undershoots() { return undershoot_; }

private:
  void make_room_for_a_heap(std::size_t species, double lowest);

  const Equations& equations_;
  double rtol_;
  std::optional<double> given_atol_;
  bool has_mesh_;
  double smallest_start_;
  std::vector<double> peak_;
  std::vector<double> size_;
  std::vector<double> atol_;
  std::vector<double> first_atol_;
  std::vector<double> undershoot_; ///< The largest atol so far: what was allowed once may stay.
};

} // namespace epifront
