// Keeps steps short enough to follow what is still below the tolerance.
//
// Error control cannot see it, and an implicit step that is long against its growth rate damps it. Yet that
// is the tail that sets a front's speed, the seed of the next outbreak, and the last of a population in its
// trough. The limit holds in every cell and for every species, infected or not.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

class GrowthLimit {
public:
  /// With `follows_troughs` in the settings it limits the decline of what is below the tolerance too.
  GrowthLimit(Discretisation& problem, const SolverSettings& settings);

  /// `h`, or a step from `t` that is short enough. Of a large grid it looks at every fourth row, in turn by
  /// the step's `number`. Collective.
  double shortened(double t, double h, std::int64_t number);

private:
  /// For this rank's cells, at the clock's time.
  double shortened_here(double h, double shortest, std::int64_t number);
  void prepare(double h);

  Discretisation& problem_;
  double leeway_;
  bool varies_in_time_;
  CellProgram margin_; ///< Negative in a cell where the step is too long.
  Planes row_;
  Planes movement_; ///< What it adds to the rates in one row, where troughs are followed.
};

} // namespace epifront
