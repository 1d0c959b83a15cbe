// The transpose of the events of one time.
#pragma once

#include "solver/adjoint/trail.hpp"
#include "solver/cells/pullback.hpp"

namespace epifront {

/// Slopes only pass through species, so an event must give no parameter a value that depends on them.
class EventAdjoint {
public:
  EventAdjoint(const Case& problem, Discretisation& discretisation);

  /// Makes the move from the present state. Collective.
  void apply(const Move& move);
  /// From the slopes by the state after the move, those by the present state. It leaves that state as it is.
  /// Collective.
  void undo(const Move& move, Planes& slopes);
  /// Adds the slopes of the sum of weight x expression over all cells, at the present state and this time.
  /// The expressions are prepared. Collective.
  void add_slopes(std::span<const Expr> exprs, double t, const WeightRows& weights, Planes& slopes);

private:
  double undo_event(const Event& event, const Move& move, Planes& slopes);
  double change_in_time(std::span<const Expr> exprs, double t, const WeightRows& weights);
  double along_rates(const Planes& slopes, double t);
  void add_shift_in_time(const Move& move, double by_time, Planes& slopes);
  void set_clock(double t);

  const Case& problem_;
  Discretisation& discretisation_;
  MeanPullback means_;
};

} // namespace epifront
