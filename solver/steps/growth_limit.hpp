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

  /// A step from `t` that divides what `remains` before a stop evenly.
  struct Step {
    double t = 0;
    double h = 0;
    double remains = 0;
    std::int64_t number = 0; ///< Of a large grid it looks at every fourth row, in turn by this.
  };

  /// Its length, or a shorter even one, for this rank's cells at the step's start. Collective.
  double own_limit(const Step& step);
  /// The same for all ranks at its end, where rates vary in time. At the bottom of a trough the rate is 0,
  /// and only that end shows what is coming. Collective.
  double limit_at_end(const Step& step);

private:
  /// For this rank's cells, at the clock's time.
  double shortened(const Step& step);
  void prepare(double h);

  Discretisation& problem_;
  double leeway_;
  bool varies_in_time_;
  CellProgram margin_; ///< Negative in a cell where the step is too long.
  Planes row_;
  Planes movement_; ///< What it adds to the rates in one row, where troughs are followed.
};

} // namespace epifront
