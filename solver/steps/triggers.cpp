#include "solver/steps/triggers.hpp"

#include "text/limits.hpp"

#include <fmt/format.h>

namespace epifront {

/// `and`, `or` and `not` are written with select and ==.
Expr margin_of(const Expr& condition) {
  const std::vector<Expr>& parts = condition.operands();
  if (is_inequality(condition.op())) return parts[1] - parts[0];
  if (condition.op() == Op::equal && parts[1].is(0)) return -margin_of(parts[0]);
  if (condition.op() == Op::multiply && is_inequality(parts[0].op()) && is_inequality(parts[1].op()))
    return least(margin_of(parts[0]), margin_of(parts[1]));
  if (condition.op() == Op::select && parts[1].is(1))
    return parts[2].is(0) ? margin_of(parts[0]) : greatest(margin_of(parts[0]), margin_of(parts[2]));
  if (condition.op() == Op::select && parts[2].is(0)) return least(margin_of(parts[0]), margin_of(parts[1]));
  return select(condition, 1, -1);
}

Triggers::Triggers(const Case& problem, Discretisation& discretisation)
    : problem_(problem), discretisation_(discretisation) {
  for (std::size_t e = 0; e < problem.events.size(); ++e) {
    const std::optional<Formula>& when = problem.events[e].when;
    if (!when) continue;
    conditions_.push_back({.event = e});
    const Expr truth = discretisation.equations.prepared({&when->expr, 1})[0];
    exprs_.insert(exprs_.end(), {truth, margin_of(truth)});
    scans_.emplace_back(truth, problem.series);
  }
  if (is_empty()) return;
  for (const ConditionScan& scan : scans_)
    exprs_.insert(exprs_.end(), scan.symbols().begin(), scan.symbols().end());
  program_.emplace(discretisation.environment, exprs_);
  row_ = Planes(exprs_.size(), discretisation.domain.columns(), 1);
  kept_state_ = discretisation.domain.make_planes(discretisation.equations.size());
}

/// A parameter that events set may differ between cells. A condition then holds if it does in any.
Triggers::Reading Triggers::read(double t) {
  const Domain& domain = discretisation_.domain;
  discretisation_.environment.stop_at(t);
  discretisation_.means.take(discretisation_.state, Means::Of::everything);
  program_->prepare();
  std::vector<double> largest(exprs_.size(), -INFINITY);
  const std::size_t first_input = 2 * conditions_.size();
  const bool is_even = std::ranges::none_of(exprs_, &Expr::varies_in_space);
  for (int j = 0; j < (is_even ? 1 : domain.rows()); ++j) {
    program_->run(&discretisation_.state, j, row_, 0);
    for (int i = 0; i < (is_even ? 1 : domain.columns()); ++i)
      for (std::size_t k = 0; k < exprs_.size() && (is_even || domain.is_active(i, j)); ++k)
        largest[k] = std::max(largest[k], k < first_input && k % 2 == 0 ? std::abs(row_.row(k, 0)[i])
                                                                        : row_.row(k, 0)[i]);
  }
  domain.ranks().max(largest);
  Reading reading{t, {}, {}, {largest.begin() + static_cast<std::ptrdiff_t>(first_input), largest.end()}};
  for (std::size_t k = 0; k < first_input; k += 2) {
    reading.truths.push_back(largest[k] > 0);
    reading.margins.push_back(largest[k + 1]);
  }
  return reading;
}

void Triggers::keep(const Reading& reading) {
  copy_cells(discretisation_.state, kept_state_);
  kept_ = reading;
  for (std::size_t k = 0; k < conditions_.size(); ++k)
    conditions_[k].was_true = conditions_[k].was_true && reading.truths[k];
}

void Triggers::before_step(double t) {
  if (is_empty()) return;
  if (kept_.t < t) earlier_ = kept_;
  keep(read(t));
}

Triggers::Reading Triggers::read_after(double to, const Advance& advance) {
  copy_cells(kept_state_, discretisation_.state);
  advance(kept_.t, to);
  return read(to);
}

std::optional<std::size_t> Triggers::first_turned(const Reading& reading) const {
  for (std::size_t k = 0; k < conditions_.size(); ++k)
    if (reading.truths[k] && !conditions_[k].was_true && !conditions_[k].is_spent) return k;
  return std::nullopt;
}

/// A condition may change and change back within a step, as where a peak just passes a threshold. The
/// parabola through the last three margins shows where. Its rise is doubled, for what the parabola misses.
std::optional<double> Triggers::hidden_turn(const Reading& end) const {
  constexpr double safety = 2;
  constexpr double least_share_of_step = 1e-3;
  std::optional<double> first;
  const double step = end.t - kept_.t;
  for (std::size_t k = 0; k < conditions_.size() && earlier_.t < kept_.t; ++k) {
    if (conditions_[k].is_spent || end.truths[k] != kept_.truths[k]) continue;
    const double sign = end.truths[k] ? -1 : 1;
    const double start = sign * kept_.margins[k];
    const double slope = (sign * end.margins[k] - start) / step;
    const double bend =
        (slope - (start - sign * earlier_.margins[k]) / (kept_.t - earlier_.t)) / (end.t - earlier_.t);
    const double crest = (step - slope / bend) / 2;
    const double higher_end = std::max(start, sign * end.margins[k]);
    const double rise = start + crest * (slope + bend * (crest - step)) - higher_end;
    if (bend < 0 && crest > least_share_of_step * step && crest < (1 - least_share_of_step) * step &&
        higher_end + safety * rise > 0)
      first = std::min(first.value_or(INFINITY), kept_.t + crest);
  }
  return first;
}

std::optional<double> Triggers::hidden_spell(const Reading& end) {
  const double gap = discretisation_.environment.shortest_step(end.t);
  std::optional<double> first;
  std::size_t next = 0;
  for (std::size_t k = 0; k < scans_.size(); next += scans_[k++].symbols().size()) {
    if (conditions_[k].is_spent) continue;
    const std::optional<double> middle = scans_[k].first_spell(
        {kept_.t, std::span(kept_.inputs).subspan(next)}, {end.t, std::span(end.inputs).subspan(next)});
    if (middle && *middle > kept_.t + gap && *middle < end.t - gap)
      first = std::min(first.value_or(INFINITY), *middle);
  }
  return first;
}

/// The false position method, with the Illinois rule that halves the margin at an end that stays. The early
/// end moves up with each trial that falls short, so the trials soon take very short steps.
Triggers::Reading Triggers::narrow(Reading late, const Advance& advance) {
  constexpr int most_trials = 200;
  constexpr int trials_before_halving = 20; // A margin that jumps says nothing of where.
  const Environment& environment = discretisation_.environment;
  std::array<double, 2> weights{1, 1};
  bool is_at_late = true;
  for (int trial = 0; trial < most_trials && late.t - kept_.t > 2 * environment.shortest_step(late.t);
       ++trial) {
    const std::size_t k = first_turned(late).value_or(0);
    const double below = -weights[0] * kept_.margins[k];
    const double share = below / (below + weights[1] * late.margins[k]);
    const double gap = environment.shortest_step(late.t);
    const bool is_sound = trial < trials_before_halving && share >= 0 && share <= 1;
    Reading middle = read_after(
        std::clamp(std::lerp(kept_.t, late.t, is_sound ? share : 0.5), kept_.t + gap, late.t - gap), advance);
    const bool was_at_late = std::exchange(is_at_late, first_turned(middle).has_value());
    weights[is_at_late ? 1 : 0] = 1;
    if (trial > 0 && is_at_late == was_at_late) weights[is_at_late ? 0 : 1] /= 2;
    if (is_at_late)
      late = std::move(middle);
    else
      keep(middle);
  }
  return is_at_late ? late : read_after(late.t, advance);
}

double Triggers::after_step(double t, const Advance& advance) {
  if (is_empty()) return t;
  Reading end = read(t);
  if (const std::optional<double> turn = hidden_turn(end)) end = read_after(*turn, advance);
  // A shorter step that still passes over the spell shows its place better. One that falls short is simply
  // kept.
  while (const std::optional<double> middle = hidden_spell(end))
    end = read_after(*middle, advance);
  return first_turned(end) ? narrow(std::move(end), advance).t : end.t;
}

void Triggers::refuse_chatter(double t, const Event& event) const {
  constexpr std::size_t many = 100;
  constexpr double no_time = 1e-6; // As a share of the run.
  const double duration = problem_.end.value_or(problem_.start) - problem_.start;
  if (firings_.size() < limits::events &&
      (firings_.size() < many || t - firings_[firings_.size() - many].t > no_time * duration))
    return;
  throw RunError(fmt::format("the event at {} fires again and again at t = {:.9g}: what the events do takes "
                             "the condition straight back. "
                             "Switch off at another level than on, or use if(...) in the equations",
                             event.when->where.label(), t),
                 t);
}

std::optional<std::size_t> Triggers::take_due(double t) {
  if (is_empty()) return std::nullopt;
  const Reading now = read(t);
  for (std::size_t k = 0; k < conditions_.size(); ++k)
    conditions_[k].was_true = conditions_[k].was_true && now.truths[k];
  for (std::size_t k = 0; k < conditions_.size(); ++k) {
    Condition& condition = conditions_[k];
    if (!now.truths[k] || condition.was_true || condition.is_spent) continue;
    const Event& event = problem_.events[condition.event];
    refuse_chatter(t, event);
    condition.was_true = true;
    condition.is_spent = event.is_once;
    firings_.push_back({t, condition.event});
    earlier_ = kept_ = {};
    return condition.event;
  }
  return std::nullopt;
}

void Triggers::save(CheckpointHeader& header) const {
  if (is_empty()) return;
  std::vector<double>& truths = header.numbers["conditions"];
  for (const Condition& condition : conditions_)
    truths.push_back(condition.was_true ? 1 : 0);
  std::vector<double>& fired = header.numbers["firings"] = {kept_.t};
  for (const Firing& firing : firings_)
    fired.insert(fired.end(), {firing.t, static_cast<double>(firing.event)});
  truths.insert(truths.end(), kept_.margins.begin(), kept_.margins.end());
}

void Triggers::restore(const CheckpointHeader& header) {
  if (is_empty()) return;
  const std::vector<double>& truths = header.numbers.at("conditions");
  const std::vector<double>& fired = header.numbers.at("firings");
  firings_.clear();
  for (std::size_t k = 1; k + 1 < fired.size(); k += 2)
    firings_.push_back({fired[k], static_cast<std::size_t>(fired[k + 1])});
  for (std::size_t k = 0; k < conditions_.size(); ++k) {
    Condition& condition = conditions_[k];
    condition.was_true = truths.at(k) != 0;
    condition.is_spent = problem_.events[condition.event].is_once &&
                         std::ranges::count(firings_, condition.event, &Firing::event) > 0;
  }
  kept_ = {
      .t = fired.at(0), .truths = {}, .margins = {truths.begin() + std::ssize(conditions_), truths.end()}};
}

} // namespace epifront
