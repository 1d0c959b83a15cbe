#include "solver/adjoint/event_adjoint.hpp"

#include "solver/cells/events.hpp"
#include "solver/steps/triggers.hpp"

#include <numeric>

namespace epifront {
namespace {

double product_of_rows(std::span<const double> row, const double* other) {
  return std::inner_product(row.begin(), row.end(), other, 0.0);
}

} // namespace

EventAdjoint::EventAdjoint(const Case& problem, Discretisation& discretisation)
    : problem_(problem), discretisation_(discretisation),
      means_(discretisation.environment, discretisation.equations) {}

void EventAdjoint::set_clock(double t) {
  discretisation_.environment.stop_at(t);
  discretisation_.means.take(discretisation_.state, Means::Of::everything);
}

void EventAdjoint::apply(const Move& move) {
  for (const std::size_t event : move.events)
    apply_event(problem_, problem_.events[event], move.t, discretisation_);
  discretisation_.refresh();
}

void EventAdjoint::add_slopes(std::span<const Expr> exprs, double t, const WeightRows& weights,
                              Planes& slopes) {
  set_clock(t);
  std::vector<double> by_means(discretisation_.equations.means.size());
  Pullback(discretisation_.environment, exprs).add(discretisation_.state, weights, slopes, by_means);
  means_.add(discretisation_.state, by_means, slopes);
}

/// Of that same sum, with the state held. It is a difference, since the time may be inside a mean.
double EventAdjoint::change_in_time(std::span<const Expr> exprs, double t, const WeightRows& weights) {
  constexpr double share_of_the_run = 1e-7;
  const double half_width = share_of_the_run * (problem_.end.value_or(t) - problem_.start);
  const Domain& domain = discretisation_.domain;
  CellProgram program(discretisation_.environment,
                      discretisation_.environment.masked({exprs.begin(), exprs.end()}));
  Planes row(exprs.size(), domain.columns(), 1);
  const auto sum_at = [&](double time) {
    set_clock(time);
    program.prepare();
    double sum = 0;
    for (int j = 0; j < domain.rows(); ++j) {
      program.run(&discretisation_.state, j, row, 0);
      for (std::size_t k = 0; k < exprs.size(); ++k)
        sum += product_of_rows(row.cells(k, 0), weights(k, j));
    }
    return sum;
  };
  const double later = sum_at(t + half_width);
  return domain.ranks().sum(later - sum_at(t - half_width)) / (2 * half_width);
}

/// The sum of slope x du/dt, at the present state.
double EventAdjoint::along_rates(const Planes& slopes, double t) {
  discretisation_.environment.stop_at(t);
  double sum = 0;
  discretisation_.for_each_rate(discretisation_.state, [&](int j, const Planes& rates) {
    for (std::size_t s = 0; s < slopes.count(); ++s)
      sum += product_of_rows(slopes.cells(s, j), rates.row(s, 0));
  });
  return discretisation_.domain.ranks().sum(sum);
}

/// Returns the slope by the time that the event's own expressions read, where that time can move.
double EventAdjoint::undo_event(const Event& event, const Move& move, Planes& slopes) {
  std::vector<Expr> values;
  std::vector<std::size_t> targets;
  for (const Event::Change& change : event.changes) {
    if (change.target.kind != Symbol::Kind::species) continue;
    values.push_back(select(event.region.expr, change.value.expr, change.target));
    targets.push_back(change.target.index);
  }
  if (values.empty()) return 0;
  values = discretisation_.equations.prepared(values);
  Planes weights = discretisation_.domain.make_planes(values.size());
  for (int j = 0; j < slopes.rows(); ++j)
    for (std::size_t k = 0; k < targets.size(); ++k)
      std::ranges::swap_ranges(slopes.cells(targets[k], j), weights.cells(k, j));
  add_slopes(values, move.t, rows_of(weights), slopes);
  return move.is_located ? change_in_time(values, move.t, rows_of(weights)) : 0;
}

/// The condition's margin g stays 0 at the firing, so a change du of the state moves that by -(dg/du
/// du)/(dg/dt).
void EventAdjoint::add_shift_in_time(const Move& move, double by_time, Planes& slopes) {
  const Domain& domain = discretisation_.domain;
  const Expr& condition = problem_.events[move.events.front()].when.value().expr;
  const Expr margin = margin_of(discretisation_.equations.prepared({&condition, 1})[0]);
  Planes share(1, domain.columns(), 1); // The margin is the same in all cells.
  std::ranges::fill(share.cells(0, 0), 1 / static_cast<double>(domain.active_cells()));
  const WeightRows shares = [&](std::size_t, int) { return share.row(0, 0); };
  Planes of_margin = domain.make_planes(slopes.count());
  add_slopes({&margin, 1}, move.t, shares, of_margin);
  const double along_state = along_rates(of_margin, move.t);
  const double weight = -by_time / (along_state + change_in_time({&margin, 1}, move.t, shares));
  for (int j = 0; std::isfinite(weight) && j < slopes.rows(); ++j)
    for (std::size_t s = 0; s < slopes.count(); ++s)
      for (int i = 0; i < slopes.columns(); ++i)
        slopes.row(s, j)[i] += weight * of_margin.row(s, j)[i];
}

/// Firing later by dt, the state runs on at its rates from before the events, and not at those after them.
void EventAdjoint::undo(const Move& move, Planes& slopes) {
  Planes& state = discretisation_.state;
  const std::span<Planes> adjustable = discretisation_.environment.adjustable();
  Snapshots before(discretisation_.equations.all(), 1);
  before.push(0, state, adjustable);
  const auto go_to_event = [&](std::size_t count) {
    before.restore(0, state, adjustable);
    for (const std::size_t event : std::span(move.events).first(count))
      apply_event(problem_, problem_.events[event], move.t, discretisation_);
    if (move.is_located) discretisation_.refresh();
  };
  const double instant = discretisation_.environment.resolution(move.t);
  double by_time = 0;
  if (move.is_located) {
    go_to_event(move.events.size());
    by_time = -along_rates(slopes, move.t + instant);
  }
  for (std::size_t k = move.events.size(); k-- > 0;) {
    go_to_event(k);
    by_time += undo_event(problem_.events[move.events[k]], move, slopes);
  }
  if (move.is_located) add_shift_in_time(move, by_time + along_rates(slopes, move.t - instant), slopes);
}

} // namespace epifront
