// Holds parameters and coefficients that vary in space or time to their ranges.
#pragma once

#include "solver/cells/environment.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

class RangeCheck {
public:
  RangeCheck(const Model& model, const Equations& equations, double start);

  // Both are collective, and throw InputError.

  /// Checks every cell at the start, and at the times up to `end` at which the forcing is at its extremes.
  void before_run(Environment& environment, double end) const;
  /// Checks every cell at time t.
  void check_at(Environment& environment, double t, Scope scope) const;

private:
  [[nodiscard]] InputError refusal(const Environment& environment, const Parameter& quantity, double value,
                                   std::array<int, 2> local_cell) const;

  std::vector<Parameter> quantities_;
  double start_;
};

} // namespace epifront
