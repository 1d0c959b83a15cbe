// Looks inside a step for a condition that changes and changes back, as `u > 5 and u < 5.1` or `u*sin(t) > 1`
// may.
#pragma once

#include "models/series.hpp"

namespace epifront {

/// The time and the series are exact. All else that the condition reads runs straight from one end of the
/// step to the other.
class ConditionScan {
public:
  /// The series must outlive it.
  ConditionScan(const Expr& condition, std::span<const Series> series);

  /// What the condition reads.
  [[nodiscard]] const std::vector<Symbol>& symbols() const { return symbols_; }

  struct Moment {
    double t = 0;
    std::span<const double> values; ///< Of the symbols.
  };
  /// The middle of the first spell in which the condition is not as at the start, unless that spell lasts to
  /// the end.
  std::optional<double> first_spell(const Moment& start, const Moment& end);

private:
  /// Nothing where the bounds allow both.
  std::optional<bool> truth_over(double from, double to);
  /// The first time after `from` at which it is not `truth`, or else the end.
  double first_change(double from, bool truth);

  std::span<const Series> series_;
  std::vector<Symbol> symbols_;
  Tape tape_;
  std::vector<Interval> bounds_;
  Moment start_;
  Moment end_;
};

} // namespace epifront
