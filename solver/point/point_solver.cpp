#include "solver/point/point_solver.hpp"

#include "solver/kernels/denormals.hpp"

#include <cmath>

namespace epifront {
namespace {

std::vector<Symbol> inputs_of(const Case& problem, std::size_t size, const std::vector<std::size_t>& kept) {
  std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::species, size);
  symbols.push_back(Symbol::time());
  std::ranges::copy(Symbol::range(Symbol::Kind::series, problem.series.size()), std::back_inserter(symbols));
  std::ranges::transform(kept, std::back_inserter(symbols), Symbol::parameter);
  return symbols;
}

} // namespace

std::vector<Expr> initial_expressions(const Case& problem) {
  std::vector<Expr> exprs(problem.model.species.size() + problem.output.cumulative.size());
  std::ranges::transform(problem.initial.values, exprs.begin(), &Formula::expr);
  return exprs;
}

std::vector<Expr> rates_and_totals(const Case& problem) {
  std::vector<Expr> exprs = problem.model.rates();
  for (const NamedFormula& total : problem.output.cumulative)
    exprs.push_back(total.formula.expr);
  return exprs;
}

std::vector<std::size_t> with_those_that_events_set(const Case& problem,
                                                    std::vector<std::size_t> parameters) {
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter &&
          std::ranges::count(parameters, change.target.index) == 0)
        parameters.push_back(change.target.index);
  return parameters;
}

bool PointSolver::serves(const Case& problem) {
  const bool has_switch = jumps_with(rates_and_totals(problem),
                                     [](Symbol symbol) { return symbol.kind == Symbol::Kind::species; });
  const SolverSettings& settings = problem.solver;
  return problem.grid.dimension == 0 && !has_switch && !problem.has_conditional_events() && !settings.dt &&
         settings.method == SolverSettings::Method::factored;
}

PointSolver::PointSolver(const Case& problem, const std::vector<std::size_t>& free,
                         std::span<const Expr> readings, std::size_t plain, double rtol)
    : problem_(problem), plain_(plain), rtol_(rtol), kept_(with_those_that_events_set(problem, free)),
      meanings_(problem.model.parameter_values({kept_.begin(), kept_.end()})),
      rate_exprs_(Rewriter(Symbol::Kind::parameter, meanings_)(rates_and_totals(problem))),
      inputs_(inputs_of(problem, rate_exprs_.size(), kept_)), rates_(rate_exprs_, inputs_),
      readings_(compiled(readings)), initial_(compiled(initial_expressions(problem))),
      parameters_(meanings_, inputs_),
      method_(rate_exprs_.size(), [this](double t, std::span<const double> state, std::span<double> rates) {
        evaluate(rates_, std::clamp(t, clock_range_.low, clock_range_.high), state, rates);
      }) {
  for (const Event& event : problem.events) {
    std::vector<Expr> exprs{event.region.expr};
    for (const Event::Change& change : event.changes)
      exprs.push_back(change.value.expr);
    events_.push_back(compiled(exprs));
  }
}

Tape PointSolver::compiled(std::span<const Expr> exprs) const {
  return {Rewriter(Symbol::Kind::parameter, meanings_)(exprs), inputs_};
}

void PointSolver::evaluate(Tape& tape, double t, std::span<const double> state,
                           std::span<double> results) const {
  auto next = std::ranges::copy(state, tape.inputs().begin()).out;
  *next++ = t;
  for (const Series& series : problem_.series)
    *next++ = series.value(t);
  std::ranges::copy(values_, next);
  tape.evaluate(results);
}

double PointSolver::resolution(double t) const {
  constexpr double time_precision = 1e-13;
  return time_precision * std::max(std::abs(t), std::min(1.0, problem_.end.value_or(t) - problem_.start));
}

void PointSolver::take_parameters() {
  method_.restart();
  smooth_until_ = t_;
  if (std::ranges::none_of(rate_exprs_, &Expr::varies_in_time)) return;
  std::vector<Expr> numbers(meanings_.size());
  for (std::size_t k = 0; k < kept_.size(); ++k)
    numbers[kept_[k]] = values_[k];
  timeline_.emplace(Rewriter(Symbol::Kind::parameter, numbers)(rate_exprs_), problem_.series);
}

bool PointSolver::start(std::span<const double> values, std::span<const double> state) {
  constexpr double unseen_share = 1e-10;
  constexpr double first_share_of_run = 1e-4;
  values_.assign(values.begin(), values.end());
  for (std::size_t k = values.size(); k < kept_.size(); ++k)
    values_.push_back(problem_.model.parameters[kept_[k]].value.expr.constant());
  t_ = problem_.start;
  state_.assign(rate_exprs_.size(), 0);
  if (state.empty()) evaluate(initial_, t_, state_, state_);
  std::ranges::copy(state, state_.begin());
  double smallest = 1;
  for (const double value : std::span(state_).first(plain_))
    if (value != 0) smallest = std::min(smallest, std::abs(value));
  unseen_level_ = unseen_share * smallest;
  peaks_.assign(state_.size(), 0);
  proposal_ = first_share_of_run * (problem_.end.value_or(t_) - t_);
  next_event_ = 0;
  steps_ = stiffness_ = 0;
  take_parameters();
  return apply_events();
}

/// It also checks the state and the parameters.
bool PointSolver::apply_events() {
  constexpr double undershoot_tolerances = 10;
  for (;
       next_event_ < problem_.schedule.size() && problem_.schedule[next_event_].first <= t_ + resolution(t_);
       ++next_event_) {
    const std::size_t e = problem_.schedule[next_event_].second;
    const std::vector<Event::Change>& changes = problem_.events[e].changes;
    std::vector<double> results(1 + changes.size());
    evaluate(events_[e], t_, state_, results);
    for (std::size_t k = 0; k < changes.size() && results[0] != 0; ++k) {
      const auto [kind, index] = changes[k].target;
      (kind == Symbol::Kind::species ? state_[index]
                                     : values_[std::ranges::find(kept_, index) - kept_.begin()]) =
          results[1 + k];
    }
    take_parameters();
  }
  for (std::size_t s = 0; s < problem_.model.species.size(); ++s)
    if (!std::isfinite(state_[s]) ||
        (problem_.model.species[s].nonnegative && state_[s] < -undershoot_tolerances * rtol_ * peaks_[s]))
      return false;
  std::vector<double> values(meanings_.size());
  evaluate(parameters_, t_, state_, values);
  return std::ranges::equal(problem_.model.parameters, values, &Parameter::admits);
}

double PointSolver::scaled_error() const {
  constexpr double least_size = 1e-250;
  double worst = 0;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    const double size = std::max({std::abs(state_[i]), std::abs(method_.result()[i]), least_size});
    const bool is_signed =
        i >= plain_ || i >= problem_.model.species.size() || !problem_.model.species[i].nonnegative;
    const double floor = std::max(is_signed ? peaks_[i] : 0, peaks_[i] < unseen_level_ ? unseen_level_ : 0);
    const double error = std::abs(method_.errors()[i]) / (rtol_ * std::max(size, floor));
    worst = std::isnan(error) ? INFINITY : std::max(worst, error);
  }
  return worst;
}

/// Looking costs as much as a step, so it first looks several steps ahead.
double PointSolver::short_of_pulses(Timeline& timeline, double end) {
  constexpr double steps_ahead = 12;
  const auto hides_pulse = [&](double to) {
    return to - t_ > 4 * resolution(to) && timeline.hides_pulse(t_ + resolution(t_), to - resolution(to));
  };
  if (end <= smooth_until_) return end;
  if (const double far = t_ + steps_ahead * (end - t_); !hides_pulse(far)) smooth_until_ = far;
  while (end > smooth_until_ && hides_pulse(end))
    end = (t_ + end) / 2;
  return end;
}

bool PointSolver::step(double limit) {
  constexpr int most_steps = 300'000;
  constexpr int stiff_steps = 15;
  constexpr double steps_worth_an_implicit_method = 5000;
  double end = t_ + std::min(proposal_, problem_.solver.max_dt.value_or(INFINITY));
  if (end > limit - resolution(limit)) end = limit;
  const std::optional<double> next_switch =
      timeline_ ? timeline_->next_switch(t_ + resolution(t_), end) : std::nullopt;
  if (next_switch && end - *next_switch > resolution(end)) end = *next_switch;
  if (timeline_) end = short_of_pulses(*timeline_, end);
  const double h = end - t_;
  if (++steps_ > most_steps || proposal_ < resolution(t_)) return false;
  // A jump at either end is seen from the step's own side.
  clock_range_ = {t_ + std::min(resolution(t_), h / 2), end - std::min(resolution(end), h / 2)};
  clock_range_.high = std::max(clock_range_.low, clock_range_.high);
  method_.attempt(t_, h, state_);
  const double error = scaled_error();
  proposal_ = DormandPrince::next_proposal(proposal_, h, error);
  if (error > 1) return true;
  stiffness_ = method_.is_at_stability_limit(h) ? stiffness_ + 1 : std::max(stiffness_ - 1, 0);
  if (stiffness_ > stiff_steps && problem_.end.value_or(t_) - t_ > steps_worth_an_implicit_method * proposal_)
    return false;
  method_.accept(state_);
  if (timeline_) method_.restart();
  t_ = end;
  for (std::size_t i = 0; i < state_.size(); ++i)
    peaks_[i] = std::max(peaks_[i], std::abs(state_[i]));
  return true;
}

bool PointSolver::advance(double stop) {
  [[maybe_unused]] const FlushDenormals flush;
  while (t_ < stop) {
    const double event =
        next_event_ < problem_.schedule.size() ? problem_.schedule[next_event_].first : INFINITY;
    const double limit = event < stop - resolution(stop) ? event : stop;
    while (t_ < limit)
      if (!step(limit)) return false;
    if (!apply_events()) return false;
  }
  return true;
}

} // namespace epifront
