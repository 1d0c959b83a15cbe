// Strategies set against each other by what they cost and what they avert.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace epifront {

/// Unknown numbers are NaN. All are, for one that cannot keep the budget.
struct Strategy {
  enum class Dominance : std::uint8_t {
    none,
    strict,   ///< Another averts as much for no more.
    extended, ///< A mixture of two others does.
  };

  std::vector<std::string> controls;
  double objective = NAN;
  double burden = NAN;
  double spent = NAN;   ///< Of the budget.
  double averted = NAN; ///< This and the cost are beside the case without control.
  double cost = NAN;

  double average_ratio = NAN;     ///< Cost over burden averted.
  double incremental_ratio = NAN; ///< The same beside the next weaker strategy that is not dominated.
  Dominance dominance = Dominance::none;
};

/// Sorts them by the burden that they avert, and fills in their last three members. Differences below
/// `accuracy`, as a share of the largest, are ties, which the strategy with fewer controls wins.
void compare_strategies(std::vector<Strategy>& strategies, double accuracy);

} // namespace epifront
