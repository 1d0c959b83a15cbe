// Holds parameters and coefficients that vary in space or time to their ranges.
#pragma once

#include "solver/environment.hpp"
#include "solver/equations.hpp"

namespace epifront {

class RangeCheck {
public:
  RangeCheck(const Model& model, const Equations& equations, double start);

  // Both are collective, and throw InputError.

  /// Checks every cell at the start, and at the times up to `end` at which the forcing is at its extremes.
  void before_run(Environment& environment, double end) const;
  /// Checks what varies in time, or `all`.
  void check_at(Environment& environment, double t, bool all) const;

private:
  std::vector<Parameter> quantities_;
  double start_;
};

} // namespace epifront
