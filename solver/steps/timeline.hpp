// Finds what happens in the expressions of t between the points where a step samples them.
// An adaptive step would otherwise pass over a short pulse without ever seeing it.
#pragma once

#include "models/series.hpp"

namespace epifront {

class Timeline {
public:
  /// Looks at the parts of `exprs` that depend on time alone, and at the timetables of dated rasters.
  Timeline(std::span<const Expr> exprs, std::span<const Series> series);

  /// The first time after `from` and up to `to` at which one of them jumps or has a kink.
  std::optional<double> next_switch(double from, double to);

  /// Whether a smooth one leaves the range between a step's two ends by far, as a narrow bell curve does.
  bool hides_pulse(double from, double to);

  /// Times from `from` to `to` at which they are near their least and greatest, and those of
  /// every slice.
  std::set<double> extreme_times(double from, double to);

private:
  const std::vector<Interval>& bound(const Tape& tape, double from, double to);
  std::optional<double> next_in_expressions(double from, double to);
  bool may_switch(double from, double to, const std::vector<Interval>& at_start);

  std::vector<Symbol> inputs_; ///< The time, then the series that are used.
  std::span<const Series> series_;
  std::vector<const Series*> timetables_;
  Tape switches_; ///< Whole numbers that change at each jump or kink.
  Tape signals_;
  std::vector<Interval> bounds_;
};

} // namespace epifront
