// Where R0 = 1 along a parameter, and which way the endemic branch leaves there.
#pragma once

#include "analysis/healthy_branch.hpp"

namespace epifront {

/// The centre-manifold coefficients of Castillo-Chavez & Song (2004), with the right null vector w scaled so
/// that its infected part sums to 1, and the left one v so that v . w = 1. Unknown ones are NaN.
struct Threshold {
  /// The directions.
  static constexpr const char* forward = "forward";
  static constexpr const char* backward = "backward";
  static constexpr const char* degenerate = "degenerate";
  static constexpr const char* unclassified = "unclassified"; ///< With seasons or a landscape.

  double value = 0;
  double a = NAN;
  double b = NAN; ///< Positive where raising the parameter raises R0. If unclassified, only its sign counts.
  std::string direction; ///< forward (a < 0), backward (a > 0), or degenerate.
};

/// Each value at which the growth rate of a small infection changes sign. That is where R0 = 1, and it needs
/// no `new_infections`. Those at which the healthy species cycle are among them.
std::vector<Threshold> find_thresholds(const Study& study, const ParameterRange& range,
                                       HealthyBranch& healthy);

} // namespace epifront
