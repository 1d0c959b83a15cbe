#include "solver/pilot/trace_keeper.hpp"

#include <cmath>

namespace epifront {

TraceKeeper::TraceKeeper(const Planes& initial) {
  for (int j = 0; j < initial.rows(); ++j)
    for (std::size_t s = 0; s < initial.count(); ++s)
      for (const double value : initial.cells(s, j))
        histories_.push_back({.last = value, .origin = value});
}

void TraceKeeper::keep(Planes& state, const Planes& lead) {
  auto history = histories_.begin();
  for (int j = 0; j < state.rows(); ++j)
    for (std::size_t s = 0; s < state.count(); ++s)
      for (int i = 0; i < state.columns(); ++i, ++history) {
        double& value = state.row(s, j)[i];
        value = history->last =
            short_of_its_limit(above_underflow(value, *history), lead.row(s, j)[i], *history);
      }
}

/// The tail of a front also passes through these sizes, but on its way up. An event may empty a cell at once.
double TraceKeeper::above_underflow(double value, History& history) {
  using Level = History::Level;
  constexpr double settled_above = 1e-50;
  constexpr double sinking_below = 1e-200;
  constexpr double trace = 1e-270;
  if (value > settled_above)
    history.level = Level::settled;
  else if (history.level == Level::settled && value < sinking_below)
    history.level = value > 0 ? Level::sinking : Level::empty;
  return history.level == Level::sinking && std::abs(value) < trace ? trace : value;
}

/// A value whose changes have sunk into its last digits is moved a little way back, unless that is nearer
/// to the lead. What a long step has left there may be as small as a trace, and the two would then agree.
double TraceKeeper::short_of_its_limit(double value, double lead, History& history) {
  constexpr double clear_change = 1e-12;
  constexpr double trace = 1e-14;
  if (std::abs(value - history.last) > clear_change * std::abs(value)) {
    history.origin = history.last;
    return value;
  }
  const bool has_moved = std::abs(value - history.origin) > clear_change * std::abs(value) / 2;
  const double moved_back = value + std::copysign(trace * value, history.origin - value);
  return has_moved && std::abs(moved_back - lead) > std::abs(value - lead) ? moved_back : value;
}

} // namespace epifront
