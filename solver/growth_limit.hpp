// Keeps steps short enough to follow an infection that is still below the tolerance.
//
// Error control cannot see it, and an implicit step that is long against its growth rate damps it. Yet that
// is the tail that sets a front's speed, and the seed of the next outbreak.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

class GrowthLimit {
public:
  explicit GrowthLimit(Discretisation& problem);

  /// Whether a step of `h` is too long in some cell. Of a large grid it looks at every fourth row,
  /// in turn by the step's `number`. Collective.
  bool is_exceeded(double h, std::int64_t number);

private:
  Discretisation& problem_;
  CellProgram margin_; ///< Negative in a cell where the step is too long.
  Planes row_;
};

} // namespace epifront
