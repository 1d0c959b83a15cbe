#include "solver/point/lane_step.hpp"

#include "solver/point/dormand_prince.hpp"

#include <utility>

namespace epifront {
namespace {

std::vector<Expr> lane_rows(std::size_t first, std::size_t count) {
  std::vector<Expr> rows;
  rows.reserve(count);
  for (std::size_t k = first; k < first + count; ++k)
    rows.emplace_back(Symbol::array(k));
  return rows;
}

/// Puts a state and a time into expressions.
Rewriter at_lane_state(const LaneLayout& layout, std::vector<Expr> state, Expr t) {
  return Rewriter(
      [layout, state = std::move(state), t = std::move(t)](const Expr& part) -> std::optional<Expr> {
        if (part.op() != Op::symbol) return std::nullopt;
        const auto [kind, index] = part.symbol();
        return kind == Symbol::Kind::species     ? state[index]
               : kind == Symbol::Kind::parameter ? Symbol::array(layout.values + index)
                                                 : t;
      });
}

/// Not 0 where a species has lost the digits that its future depends on: near underflow, or leaving a level
/// to which it came so close that the tolerance hid the distance, as a share near 1 may.
Expr has_lost_digits(const LaneEquations& equations) {
  constexpr double near_underflow = 1e-250;
  constexpr double least_distance = 1e-5;
  Expr margin = 0; // Each part is negative where it is at fault.
  for (std::size_t s = 0; s < equations.rates.size(); ++s) {
    const Expr size = magnitude(Symbol::species(s));
    const Expr own_slope = derivatives({&equations.rates[s], 1}, Symbol::species(s))[0];
    if (!own_slope.is_constant() || own_slope.constant() > 0)
      margin =
          least(margin, magnitude(equations.rates[s]) - least_distance * finite_or_zero(own_slope) * size);
    const Expr in_underflows = size / near_underflow;
    margin = least(margin, in_underflows * (in_underflows - 1));
  }
  return is_below(margin, 0);
}

/// An error goes with the step's fifth power. Roots give the power 3/16, and need no library.
Expr step_growth(const Expr& error) {
  constexpr double safety = 0.9;
  constexpr double most_change = 5;
  constexpr double tiny = 1e-30;
  const auto fourth_root = [](const Expr& x) { return Expr::make(Op::sqrt, {Expr::make(Op::sqrt, {x})}); };
  const Expr root = fourth_root(error + tiny);
  return least(greatest(finite_or_zero(safety * fourth_root(root) / root), 1 / most_change), most_change);
}

/// All the rows that a step writes, from the state at its end.
std::vector<Expr> rows_at(const LaneEquations& equations, const std::vector<Expr>& state, const Expr& t,
                          const Expr& error) {
  const LaneLayout layout(equations);
  Rewriter there = at_lane_state(layout, state, t);
  std::map<Symbol, Expr> rate_of{{Symbol::time(), 1}};
  std::vector<Expr> sizes = lane_rows(layout.sizes, state.size());
  for (std::size_t s = 0; s < state.size(); ++s) {
    rate_of[Symbol::species(s)] = equations.rates[s];
    sizes[s] = greatest(sizes[s], magnitude(state[s]));
  }
  const std::vector<Expr> fields = there(equations.fields);
  const std::vector<Expr> slopes = there(tangents(equations.fields, rate_of));
  std::vector<Expr> peaks = lane_rows(layout.peaks, fields.size());
  std::vector<Expr> peak_times = lane_rows(layout.peak_times, fields.size());
  Expr crests = 0;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const Expr peak = greatest(peaks[k], fields[k]);
    peak_times[k] = select(peak - std::exchange(peaks[k], peak), t, peak_times[k]);
    crests = greatest(crests, finite_or_zero(least(Symbol::array(layout.field_slopes + k), -slopes[k])));
  }
  std::vector<Expr> rows = state;
  for (const std::vector<Expr>& group : {there(equations.rates), sizes, fields, slopes, peaks, peak_times})
    rows.insert(rows.end(), group.begin(), group.end());
  const Expr trusted_error = select(there(has_lost_digits(equations)), NAN, error);
  rows.insert(rows.end(), {crests, trusted_error, step_growth(trusted_error)});
  return rows;
}

} // namespace

LaneLayout::LaneLayout(const LaneEquations& equations)
    : rates(equations.rates.size()), sizes(2 * rates), fields(3 * rates),
      field_slopes(fields + equations.fields.size()), peaks(field_slopes + equations.fields.size()),
      peak_times(peaks + equations.fields.size()), crests(peak_times + equations.fields.size()),
      error(crests + 1), growth(error + 1), values(growth + 1), t(values + equations.values), h(t + 1),
      unseen_level(h + 1), count(unseen_level + 1) {}

std::vector<Expr> on_lane_rows(std::span<const Expr> exprs, const LaneEquations& equations) {
  const LaneLayout layout(equations);
  return at_lane_state(layout, lane_rows(layout.state, equations.rates.size()),
                       Symbol::array(layout.t))(exprs);
}

std::vector<Expr> lane_restart(const LaneEquations& equations) {
  const LaneLayout layout(equations);
  return rows_at(equations, lane_rows(layout.state, equations.rates.size()), Symbol::array(layout.t), 0);
}

/// A nonnegative species is held to a relative error however small it gets, and any other to a share of its
/// peak.
std::vector<Expr> lane_step(const LaneEquations& equations) {
  constexpr double least_size = 1e-290;
  const LaneLayout layout(equations);
  const std::size_t n = equations.rates.size();
  const Expr h = Symbol::array(layout.h);
  const Expr end = Symbol::array(layout.t) + h;
  const std::vector<Expr> start = lane_rows(layout.state, n);
  std::vector<std::vector<Expr>> slopes{lane_rows(layout.rates, n)};
  const auto increment = [&](std::span<const double> weights, std::size_t s) {
    Expr sum = 0;
    for (std::size_t stage = 0; stage < slopes.size(); ++stage)
      sum = sum + weights[stage] * slopes[stage][s];
    return h * sum;
  };
  std::vector<Expr> state = start;
  while (slopes.size() < DormandPrince::stages) {
    for (std::size_t s = 0; s < n; ++s)
      state[s] = start[s] + increment(DormandPrince::stage_weights[slopes.size()], s);
    slopes.push_back(at_lane_state(layout, state, end)(equations.rates));
  }
  Expr worst = 0;
  const Expr unseen = Symbol::array(layout.unseen_level);
  for (std::size_t s = 0; s < n; ++s) {
    const Expr peak = Symbol::array(layout.sizes + s);
    const Expr own = equations.is_nonnegative[s] ? magnitude(start[s]) : peak;
    const Expr size = greatest(own, magnitude(state[s])) + is_below(peak, unseen) * unseen + least_size;
    worst = greatest(worst, magnitude(increment(DormandPrince::error_weights, s)) / size);
  }
  return rows_at(equations, state, end, worst / Symbol::scalar(0));
}

} // namespace epifront
