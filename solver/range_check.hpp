// Holds parameters and coefficients that vary in space or time to their ranges.
#pragma once

#include "solver/environment.hpp"
#include "solver/equations.hpp"

namespace epifront {

class RangeCheck {
public:
  RangeCheck(const Model& model, const Equations& equations);

  /// Checks every cell at the start, and at the times at which the forcing is at its extremes.
  /// Collective; throws InputError.
  void before_run(Environment& environment, double start, double end) const;
  /// Checks again, at time `t`, what varies in time. Collective; throws InputError.
  void during_run(Environment& environment, double t) const;

private:
  void check_at(Environment& environment, double t, bool all) const;

  std::vector<Parameter> quantities_;
};

} // namespace epifront
