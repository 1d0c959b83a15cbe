// The disease-free state on a landscape, and how it answers a change.
#pragma once

#include "studies/settings/cell_system.hpp"

namespace epifront {

/// Every function is collective.
class SteadyState {
public:
  /// Implicit Euler steps grow until they are Newton's method. They keep conserved totals. One that takes a
  /// species below zero has outrun its growth, and is taken again shorter. Throws NoAnswer or Error.
  SteadyState(const Case& problem, const Venue& venue, const CellValues& start);

  [[nodiscard]] const CellValues& values() const { return values_; }
  LinearRun& run() { return run_; }

  /// A small change df of the rates and ds of the start moves a quantity by by_rates . df + by_start . ds.
  struct Response {
    CellValues by_rates;
    CellValues by_start;
  };
  /// For the quantity with this gradient by the state.
  Response response_of(const CellValues& gradient);

private:
  void settle();
  /// Returns the residual, as a share of the terms of the equations.
  double linearise();
  /// Returns whether the step kept every nonnegative species so.
  bool try_step();

  SmallInfection none_;
  const Ranks& ranks_;
  LinearRun run_;
  CellSystem system_;
  std::vector<Expr> slope_exprs_;
  CellValues values_;
  CellValues rates_;
  CellValues slopes_;
  std::vector<double> sizes_;      ///< The largest that each species has been.
  std::vector<double> term_sizes_; ///< The same for the terms of its equation.
  double fastest_reaction_ = 0;
  double fastest_rate_ = 0; ///< With movement.
};

} // namespace epifront
