// Minimises a function of many variables within bounds, by TAO's limited-memory quasi-Newton method.
#pragma once

#include "solver/minimisation/bounded_newton.hpp"

namespace epifront {

struct Descent {
  /// The value and the gradient. It may throw; the value is infinite where it cannot be worked out.
  std::function<LocalModel(const Eigen::VectorXd&)> function;
  /// It has settled once some iterations in a row have together gained less than this.
  double least_gain = 0;
  int most_evaluations = 0;
};

struct DescentResult {
  LocalModel best;
  bool has_settled = false; ///< Or else it ran out of evaluations.
};

/// On this process alone, from a point with a finite value. The variables should have a scale of about 1, as
/// should the function's fall.
DescentResult descend(const Descent& descent, const Box& box, LocalModel start);

} // namespace epifront
