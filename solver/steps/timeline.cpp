#include "solver/steps/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace epifront {
namespace {

std::vector<Expr> parts_in_time_alone(std::span<const Expr> exprs) {
  std::vector<Expr> parts;
  visit(exprs, [&](const Expr& part) {
    if (part.varies_in_time() && !part.varies_in_space() && !part.uses(Symbol::Kind::species))
      parts.push_back(part);
  });
  return parts;
}

std::vector<Expr> switch_indicators(std::span<const Expr> exprs) {
  std::vector<Expr> indicators;
  for (const Expr& part : parts_in_time_alone(exprs)) {
    const std::vector<Expr>& operands = part.operands();
    switch (part.op()) {
    case Op::less:
    case Op::less_equal:
    case Op::floor: indicators.push_back(part); break;
    case Op::mod: indicators.push_back(Expr::make(Op::floor, {operands[0] / operands[1]})); break;
    case Op::min:
    case Op::max: indicators.push_back(Expr::make(Op::less, operands)); break;
    case Op::abs: indicators.push_back(Expr::make(Op::less, {operands[0], 0})); break;
    default: break;
    }
  }
  return indicators;
}

std::vector<Symbol> inputs_of(std::span<const Expr> exprs) {
  std::vector<Symbol> inputs{Symbol::time()};
  std::ranges::copy_if(symbols_in(exprs), std::back_inserter(inputs),
                       [](Symbol symbol) { return symbol.kind == Symbol::Kind::series; });
  return inputs;
}

} // namespace

Timeline::Timeline(std::span<const Expr> exprs, std::span<const Series> series)
    : inputs_(inputs_of(exprs)), series_(series), switches_(switch_indicators(exprs), inputs_),
      signals_(parts_in_time_alone(exprs), inputs_) {
  for (const Symbol symbol : symbols_in(exprs))
    if (symbol.kind == Symbol::Kind::dated_field) timetables_.push_back(&series[symbol.index]);
}

const std::vector<Interval>& Timeline::bound(const Tape& tape, double from, double to) {
  bounds_.resize(tape.steps().size());
  for (std::size_t k = 1; k < inputs_.size(); ++k)
    bounds_[k] = series_[inputs_[k].index].range(from, to);
  bounds_[0] = {from, to};
  bound_steps(tape, bounds_);
  return bounds_;
}

bool Timeline::may_switch(double from, double to, const std::vector<Interval>& at_start) {
  const std::vector<Interval>& bounds = bound(switches_, from, to);
  return std::ranges::any_of(switches_.output_steps(), [&](std::uint32_t k) {
    return bounds[k].low < at_start[k].low || bounds[k].high > at_start[k].high;
  });
}

std::optional<double> Timeline::next_switch(double from, double to) {
  double next_row = INFINITY;
  for (std::size_t k = 1; k < inputs_.size(); ++k)
    next_row = std::min(next_row, series_[inputs_[k].index].next_change(from));
  for (const Series* timetable : timetables_)
    next_row = std::min(next_row, timetable->next_change(from));
  if (next_row > to) return next_in_expressions(from, to);
  return next_in_expressions(from, next_row).value_or(next_row);
}

std::optional<double> Timeline::next_in_expressions(double from, double to) {
  if (switches_.output_steps().empty() || !(from < to)) return std::nullopt;
  const std::vector<Interval> at_start = bound(switches_, from, from);
  // Bisection, earlier half first. Bounds that never tighten, as in t < t, use up the budget; after that
  // only the ends of the intervals are looked at.
  constexpr int most_intervals = 5000;
  int budget = most_intervals;
  std::vector<Interval> pending{{from, to}};
  while (!pending.empty()) {
    const auto [low, high] = pending.back();
    pending.pop_back();
    const double middle = low + (high - low) / 2;
    const bool is_leaf = middle <= low || middle >= high;
    if (!may_switch(is_leaf || --budget < 0 ? high : low, high, at_start)) continue;
    if (is_leaf) return high;
    pending.insert(pending.end(), {{middle, high}, {low, middle}});
  }
  return std::nullopt;
}

bool Timeline::hides_pulse(double from, double to) {
  constexpr double round_off = 1e-9;
  constexpr int most_intervals = 200;
  const std::vector<std::uint32_t>& outputs = signals_.output_steps();
  if (outputs.empty()) return false;
  std::vector<Interval> seen(outputs.size(), {INFINITY, -INFINITY});
  for (const double t : {from, to}) {
    const std::vector<Interval>& values = bound(signals_, t, t);
    for (std::size_t k = 0; k < outputs.size(); ++k)
      seen[k] = {std::min(seen[k].low, values[outputs[k]].low),
                 std::max(seen[k].high, values[outputs[k]].high)};
  }
  // The margin lets a step pass over a gentle crest.
  for (Interval& range : seen) {
    const double margin =
        range.high - range.low + round_off * std::max(std::abs(range.low), std::abs(range.high));
    range = {range.low - margin, range.high + margin};
  }
  const auto may_escape = [&](double low, double high) {
    const std::vector<Interval>& bounds = bound(signals_, low, high);
    for (std::size_t k = 0; k < outputs.size(); ++k)
      if (bounds[outputs[k]].low < seen[k].low || bounds[outputs[k]].high > seen[k].high) return true;
    return false;
  };
  // Bounds only guide the search. It takes an actual value outside the range to shorten the step.
  std::deque<Interval> pending{{from, to}};
  for (int budget = most_intervals; budget > 0 && !pending.empty(); --budget, pending.pop_front()) {
    const auto [low, high] = pending.front();
    if (!may_escape(low, high)) continue;
    const double middle = low + (high - low) / 2;
    if (may_escape(middle, middle)) return true;
    pending.insert(pending.end(), {{low, middle}, {middle, high}});
  }
  return false;
}

std::set<double> Timeline::extreme_times(double from, double to) {
  constexpr int samples = 4096;
  constexpr std::size_t most_times = 100'000;
  std::vector<double> times;
  for (int k = 0; k <= samples; ++k)
    times.push_back(from + (to - from) * k / samples);
  for (auto t = next_switch(from, to); t && times.size() < most_times; t = next_switch(*t, to))
    times.push_back(*t);
  const std::vector<std::uint32_t>& outputs = signals_.output_steps();
  struct Record {
    double value;
    double t;
  };
  std::vector<Record> highest(outputs.size(), {-INFINITY, from});
  std::vector<Record> lowest(outputs.size(), {INFINITY, from});
  for (const double t : times) {
    const std::vector<Interval>& values = bound(signals_, t, t);
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      const double value = values[outputs[k]].low;
      if (value > highest[k].value) highest[k] = {value, t};
      if (value < lowest[k].value) lowest[k] = {value, t};
    }
  }
  std::set<double> extremes{from};
  for (std::size_t k = 0; k < outputs.size(); ++k)
    extremes.insert({highest[k].t, lowest[k].t});
  for (const Series* timetable : timetables_) {
    double t = from;
    for (std::size_t row = 0; row < timetable->rows.size() && (t = timetable->next_change(t)) < to; ++row)
      extremes.insert(t);
    extremes.insert(to);
  }
  return extremes;
}

} // namespace epifront
