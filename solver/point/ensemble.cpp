#include "solver/point/ensemble.hpp"

#include "solver/kernels/denormals.hpp"
#include "solver/point/point_solver.hpp"

namespace epifront {
namespace {

/// The highest point of the cubic with these values and slopes at 0 and 1, where it rises at 0 and falls
/// at 1.
std::pair<double, double> crest_of_cubic(double first, double first_slope, double last, double last_slope) {
  const double square = 3 * (last - first) - 2 * first_slope - last_slope;
  const double cube = first_slope + last_slope - 2 * (last - first);
  const double place = first_slope / (std::sqrt(square * square - 3 * cube * first_slope) - square);
  return {place, first + place * (first_slope + place * (square + place * cube))};
}

bool agree(const PointHistory& careful, const PointHistory& rough) {
  constexpr double allowed = 1e-3;
  constexpr double least_share_of_peak = 0.1;
  const std::size_t fields = careful.peaks.size();
  const auto are_close = [&](const std::vector<double>& a, const std::vector<double>& b) {
    for (std::size_t field = 0; field < fields; ++field)
      for (std::size_t k = field; k < a.size(); k += fields)
        if (!(std::abs(a[k] - b[k]) <=
              allowed * std::max(std::abs(a[k]), least_share_of_peak * std::abs(careful.peaks[field]))))
          return false;
    return true;
  };
  return are_close(careful.latest, rough.latest) && are_close(careful.peaks, rough.peaks) &&
         are_close(careful.series, rough.series);
}

std::vector<bool> nonnegative_species(const Case& problem) {
  std::vector<bool> flags(problem.model.species.size() + problem.output.cumulative.size());
  for (std::size_t s = 0; s < problem.model.species.size(); ++s)
    flags[s] = problem.model.species[s].nonnegative;
  return flags;
}

/// What the state and a lane's values start as, with the free parameters as the only ones.
std::vector<Expr> starting_expressions(const Case& problem, const std::vector<std::size_t>& free,
                                       const std::vector<std::size_t>& kept) {
  std::vector<Expr> exprs = initial_expressions(problem);
  std::ranges::transform(kept, std::back_inserter(exprs), Symbol::parameter);
  return Rewriter(Symbol::Kind::parameter, problem.model.parameter_values({free.begin(), free.end()}))(exprs);
}

std::vector<Expr> all_parameters(const Model& model) {
  const std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::parameter, model.parameters.size());
  return {symbols.begin(), symbols.end()};
}

} // namespace

bool Ensemble::serves(const Case& problem, const std::vector<std::size_t>& free) {
  if (!PointSolver::serves(problem) || !problem.series.empty() ||
      problem.initial.base != InitialState::Base::model)
    return false;
  const Model& model = problem.model;
  const std::vector<std::size_t> set = with_those_that_events_set(problem, {});
  // An event that scales a parameter lets it go on following those that it is made of.
  const auto follows_another = [&](std::size_t p) {
    const std::set<Symbol> behind = model.parameters_behind({&model.parameters[p].value.expr, 1});
    return std::ranges::any_of(set,
                               [&](std::size_t other) { return behind.contains(Symbol::parameter(other)); });
  };
  std::vector<Expr> timeless = rates_and_totals(problem);
  std::ranges::copy(model.parameter_values({free.begin(), free.end()}), std::back_inserter(timeless));
  const auto is_species = [](Symbol symbol) { return symbol.kind == Symbol::Kind::species; };
  return std::ranges::none_of(timeless, &Expr::varies_in_time) &&
         std::ranges::none_of(set, follows_another) &&
         !jumps_with(problem.field_expressions(),
                     [&](Symbol symbol) { return is_species(symbol) || symbol == Symbol::time(); });
}

Ensemble::Ensemble(const Case& problem, const std::vector<std::size_t>& free)
    : problem_(problem), kept_(with_those_that_events_set(problem, free)),
      free_count_(free.size()), equations_{.rates = in_lane_terms(rates_and_totals(problem)),
                                           .is_nonnegative = nonnegative_species(problem),
                                           .fields = in_lane_terms(problem.field_expressions()),
                                           .values = kept_.size()},
      layout_(equations_), step_(compiled(lane_step(equations_))),
      restart_(compiled(lane_restart(equations_))),
      start_(compiled(on_lane_rows(in_lane_terms(starting_expressions(problem, free, kept_)), equations_))),
      parameters_(compiled(on_lane_rows(in_lane_terms(all_parameters(problem.model)), equations_))),
      rows_(layout_.count, lanes, 1),
      results_(std::max(layout_.count, problem.model.parameters.size()), lanes, 1) {
  for (const Event& event : problem.events) {
    std::vector<Expr> values;
    values.reserve(event.changes.size());
    for (const Event::Change& change : event.changes)
      values.push_back(select(event.region.expr, change.value.expr, change.target));
    events_.push_back(compiled(on_lane_rows(in_lane_terms(values), equations_)));
  }
}

/// In one cell a mean is its operand.
std::vector<Expr> Ensemble::in_lane_terms(std::span<const Expr> exprs) const {
  const std::vector<Expr> bound =
      Rewriter(Symbol::Kind::parameter, problem_.model.parameter_values({kept_.begin(), kept_.end()}))(exprs);
  Rewriter renumber([&](const Expr& part) -> std::optional<Expr> {
    if (is_mean(part.op())) return renumber(part.operands()[0]);
    if (part.op() != Op::symbol || part.symbol().kind != Symbol::Kind::parameter) return std::nullopt;
    return Symbol::parameter(std::ranges::find(kept_, part.symbol().index) - kept_.begin());
  });
  return renumber(bound);
}

StripProgram Ensemble::compiled(std::span<const Expr> on_rows) const {
  StripProgram program(
      StripCode(on_rows, Symbol::range(Symbol::Kind::array, layout_.count), std::array{Symbol::scalar(0)}));
  program.set_scalars(std::array{1.0});
  return program;
}

void Ensemble::evaluate(StripProgram& program, std::size_t outputs) {
  for (std::size_t row = 0; row < layout_.count; ++row)
    program.set_input(row, rows_.row(row, 0));
  for (std::size_t row = 0; row < outputs; ++row)
    program.set_output(row, results_.row(row, 0));
  program.run(std::ssize(lanes_));
}

void Ensemble::start(std::span<const std::vector<double>> points) {
  constexpr double unseen_share = 1e-10;
  constexpr double first_share_of_run = 1e-4;
  const std::size_t n = equations_.rates.size();
  lanes_.assign(points.size(),
                {.proposal = first_share_of_run * (problem_.output.times.back() - problem_.start)});
  rows_ = Planes(layout_.count, lanes, 1);
  for (std::size_t k = 0; k < equations_.fields.size(); ++k)
    std::ranges::fill(rows_.cells(layout_.peaks + k, 0), -INFINITY);
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    now(layout_.t, lane) = problem_.start;
    for (std::size_t k = 0; k < free_count_; ++k)
      now(layout_.values + k, lane) = points[lane][k];
  }
  evaluate(start_, n + kept_.size());
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    double smallest = 1;
    for (std::size_t s = 0; s < n; ++s)
      if (const double value = now(layout_.state + s, lane) = next(s, lane); value != 0)
        smallest = std::min(smallest, std::abs(value));
    for (std::size_t k = 0; k < kept_.size(); ++k)
      now(layout_.values + k, lane) = next(n + k, lane);
    now(layout_.unseen_level, lane) = unseen_share * smallest;
  }
}

void Ensemble::apply_event(std::size_t index) {
  const std::vector<Event::Change>& changes = problem_.events[index].changes;
  evaluate(events_[index], changes.size());
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const auto [kind, target] = changes[k].target;
    const std::size_t row = kind == Symbol::Kind::species
                                ? layout_.state + target
                                : layout_.values + (std::ranges::find(kept_, target) - kept_.begin());
    std::ranges::copy(results_.cells(k, 0), rows_.row(row, 0));
  }
}

/// After the start or events. It also checks the state and the parameters.
void Ensemble::restart() {
  const std::vector<Parameter>& parameters = problem_.model.parameters;
  evaluate(parameters_, parameters.size());
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
    for (std::size_t p = 0; p < parameters.size(); ++p)
      lanes_[lane].has_given_up |= !parameters[p].admits(next(p, lane));
  evaluate(restart_, layout_.values);
  take_results();
}

/// Within a step that is accepted.
void Ensemble::find_crests(std::size_t lane) {
  const double h = now(layout_.h, lane);
  for (std::size_t k = 0; k < equations_.fields.size(); ++k) {
    const double first_slope = h * now(layout_.field_slopes + k, lane);
    const double last_slope = h * next(layout_.field_slopes + k, lane);
    if (!(first_slope > 0 && last_slope < 0)) continue;
    const auto [share, value] = crest_of_cubic(now(layout_.fields + k, lane), first_slope,
                                               next(layout_.fields + k, lane), last_slope);
    if (!(value > next(layout_.peaks + k, lane))) continue;
    next(layout_.peaks + k, lane) = value;
    next(layout_.peak_times + k, lane) = now(layout_.t, lane) + share * h;
  }
}

/// Makes the results the present rows.
void Ensemble::take_results() {
  std::copy(results_.row(0, 0), results_.row(layout_.values, 0), rows_.row(0, 0));
  for (std::size_t s = 0; s < problem_.model.species.size(); ++s) {
    const std::span<const double> values = rows_.cells(layout_.state + s, 0).first(lanes_.size());
    for (std::size_t lane = 0; equations_.is_nonnegative[s] && lane < values.size(); ++lane)
      if (values[lane] < 0) lanes_[lane].has_given_up = true;
  }
}

/// Returns whether any lane has a step to take.
bool Ensemble::plan_steps(double stop) {
  bool has_any = false;
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    const double h = std::min({lanes_[lane].proposal, longest_step_, stop - now(layout_.t, lane)});
    now(layout_.h, lane) = lanes_[lane].has_given_up ? 0 : h;
    has_any = has_any || now(layout_.h, lane) > 0;
  }
  return has_any;
}

/// Leaves in the results what the lane goes on from.
void Ensemble::judge_step(std::size_t lane, double stop) {
  constexpr int most_attempts = 20'000; // Beyond which an implicit method is quicker.
  Lane& own = lanes_[lane];
  const double h = now(layout_.h, lane);
  if (h == 0) return;
  const bool is_accepted = next(layout_.error, lane) <= 1;
  const double suggested = h * next(layout_.growth, lane);
  // A step that was cut short says nothing against a longer one.
  own.proposal = is_accepted && suggested > h ? std::max(suggested, own.proposal) : suggested;
  double& t = now(layout_.t, lane);
  own.has_given_up = ++own.attempts > most_attempts || t + own.proposal == t;
  if (is_accepted) {
    if (next(layout_.crests, lane) > 0) find_crests(lane);
    t = h == stop - t ? stop : t + h;
    return;
  }
  for (std::size_t row = 0; row < layout_.values; ++row)
    next(row, lane) = now(row, lane);
}

void Ensemble::advance(double stop) {
  while (plan_steps(stop)) {
    evaluate(step_, layout_.values);
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
      judge_step(lane, stop);
    take_results();
  }
}

/// Adds a number for each field to a list of each lane's history, which will get that many `times`.
void Ensemble::record(std::size_t first_row, std::vector<double> PointHistory::*list, std::size_t times) {
  const std::size_t fields = equations_.fields.size();
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    std::vector<double>& numbers = lanes_[lane].history.*list;
    numbers.reserve(times * fields);
    numbers.resize(numbers.size() + fields);
    const std::span<double> added = std::span(numbers).last(fields);
    for (std::size_t k = 0; k < fields; ++k)
      added[k] = now(first_row + k, lane);
  }
}

std::vector<Ensemble::Lane> Ensemble::run_once(std::span<const std::vector<double>> points, double rtol,
                                               double longest_step) {
  longest_step_ = std::min(longest_step, problem_.solver.max_dt.value_or(INFINITY));
  const std::vector<double>& outputs = problem_.output.times;
  std::set<double> stops(outputs.begin(), outputs.end());
  for (const auto& entry : problem_.schedule)
    stops.insert(std::clamp(entry.first, outputs.front(), outputs.back()));
  step_.set_scalars({&rtol, 1});
  start(points);
  auto due = problem_.schedule.begin();
  for (const double stop : stops) {
    if (stop > outputs.front()) advance(stop);
    const auto first_due = due;
    for (; due != problem_.schedule.end() && (due->first <= stop || stop == outputs.back()); ++due)
      apply_event(due->second);
    if (due != first_due || stop == outputs.front()) restart();
    if (std::ranges::binary_search(outputs, stop))
      record(layout_.fields, &PointHistory::series, outputs.size());
  }
  record(layout_.fields, &PointHistory::latest, 1);
  record(layout_.peaks, &PointHistory::peaks, 1);
  record(layout_.peak_times, &PointHistory::peak_times, 1);
  return std::move(lanes_);
}

std::vector<std::optional<PointHistory>> Ensemble::run(std::span<const std::vector<double>> points) {
  constexpr double careful_share = 0.1; // Of the case's rtol.
  constexpr double rough_share = 3;
  // Where nothing happens yet, error control would let both runs step over all that is to come.
  constexpr double fewest_steps = 200;
  const double duration = problem_.output.times.back() - problem_.start;
  [[maybe_unused]] const FlushDenormals flush;
  std::vector<Lane> careful = run_once(points, careful_share * problem_.solver.rtol, duration / fewest_steps);
  const std::vector<Lane> rough = run_once(points, rough_share * problem_.solver.rtol, duration);
  std::vector<std::optional<PointHistory>> histories(points.size());
  for (std::size_t lane = 0; lane < points.size(); ++lane)
    if (!careful[lane].has_given_up && !rough[lane].has_given_up &&
        agree(careful[lane].history, rough[lane].history))
      histories[lane] = std::move(careful[lane].history);
  return histories;
}

} // namespace epifront
