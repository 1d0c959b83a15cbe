// A step of Dormand and Prince's method as expressions, so that each lane of the strip machine can take its
// own.
#pragma once

#include "models/model.hpp"

namespace epifront {

/// The expressions of a 0-D case. They use only species, the time, and Symbol::parameter(k) for the k-th of a
/// lane's own values.
struct LaneEquations {
  std::vector<Expr> rates;
  std::vector<bool> is_nonnegative; ///< For each species.
  std::vector<Expr> fields;         ///< Whose peaks are wanted.
  std::size_t values = 0;
};

/// The rows of a lane's numbers, as groups. A step reads all, and writes those before `values`.
struct LaneLayout {
  explicit LaneLayout(const LaneEquations& equations);

  std::size_t state = 0;
  std::size_t rates;
  std::size_t sizes; ///< The largest magnitude of each species so far.
  std::size_t fields;
  std::size_t field_slopes;
  std::size_t peaks; ///< Of the fields, at the ends of the steps.
  std::size_t peak_times;
  std::size_t crests; ///< Above 0 if a field rose at the start of the step, and falls at its end.
  std::size_t error;  ///< In tolerances. It is NaN where the explicit method cannot be trusted.
  std::size_t growth; ///< By which the next step may be longer.
  std::size_t values;
  std::size_t t;
  std::size_t h;
  std::size_t unseen_level; ///< Below which a species that is just appearing need not be accurate.
  std::size_t count;
};

/// The rows after a step, from Symbol::array(row) before it. Symbol::scalar(0) is the relative tolerance.
std::vector<Expr> lane_step(const LaneEquations& equations);
/// The same rows at a state that did not come from a step, with an error of 0.
std::vector<Expr> lane_restart(const LaneEquations& equations);
/// Other expressions in terms of the rows.
std::vector<Expr> on_lane_rows(std::span<const Expr> exprs, const LaneEquations& equations);

} // namespace epifront
