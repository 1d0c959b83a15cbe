#include "studies/control/strategy_search.hpp"

#include <fmt/format.h>

namespace epifront {

StrategySearch::StrategySearch(Workbench& bench, SearchStore& store, SearchLog& log,
                               std::vector<bool> is_used, const std::function<void()>& tell)
    : bench_(bench), store_(store), log_(log), aim_{.is_used = std::move(is_used), .yardsticks = {}},
      start_(runnable_start()) {
  constexpr double least_room = 1e-3;  // Of what the start would spend.
  constexpr double first_slack = 1e-2; // Of the room.
  log.on_progress = [this, tell](const SearchState& state) {
    store_.keep(aim_.is_used, state);
    tell();
  };
  if (!bench.settings.budget) return;
  const double limit = bench.settings.budget->at_most;
  const PricedPlan& cheap = cheap_.emplace(cheap_plan(bench, aim_.is_used, start_, log));
  if (unavoidable_spending()) return;
  aim_.limit = limit;
  aim_.room = std::max({limit - cheap.spending, least_room * std::abs(start_.spending - cheap.spending),
                        std::numeric_limits<double>::min()});
  start_.plan = within_budget(start_, cheap, limit, first_slack * aim_.room,
                              [&](const Plan& plan) { return spending_of(plan); });
}

std::optional<double> StrategySearch::unavoidable_spending() const {
  if (cheap_ && overspends(cheap_->spending, bench_.settings.budget.value().at_most)) return cheap_->spending;
  return std::nullopt;
}

std::vector<double>
StrategySearch::used_levels(const std::function<double(const Reach&, const Control&)>& level) const {
  std::vector<double> levels = bench_.levels(&Reach::without);
  for (std::size_t k = 0; k < levels.size(); ++k)
    if (aim_.is_used[k]) levels[k] = level(bench_.reaches[k], bench_.settings.controls[k]);
  return levels;
}

double StrategySearch::spending_of(const Plan& plan) {
  const std::optional<Vector> totals = bench_.try_run(plan);
  return totals ? (*totals)[spending_tally] : NAN;
}

/// Where the start cannot be run, it tries others between that and the bounds.
PricedPlan StrategySearch::runnable_start() {
  std::optional<Error::Details> first_failure;
  for (const double shift : {0.0, -0.5, 0.5, -0.9, -1.0, 1.0}) {
    const Plan plan = bench_.even_plan(used_levels([&](const Reach& reach, const Control&) {
      const double bound = std::clamp(shift < 0 ? reach.lowest : reach.highest, reach.start - reach.scale,
                                      reach.start + reach.scale);
      return std::lerp(reach.start, bound, std::abs(shift));
    }));
    if (const std::optional<Vector> totals = bench_.try_run(plan))
      return {plan, bench_.settings.budget ? (*totals)[spending_tally] : 0};
    if (!first_failure) first_failure = bench_.last_failure;
  }
  if (first_failure.value().exit_status == exit_bad_input) throw_error(first_failure.value());
  throw RunError("the case cannot be run with any of the controls' values that were tried. At their start: " +
                 first_failure.value().cause);
}

void StrategySearch::finish(SearchState& state) {
  search(bench_, aim_, state, log_);
  store_.keep(aim_.is_used, state);
}

/// A gradient is blind to jumps, and is 0 on a crest too. A real move shows both.
StrategySearch::Probe StrategySearch::probe(const SearchState& state) {
  const Plan& plan = state.plan;
  std::vector<double> sizes = sizes_of_controls(bench_, plan);
  for (std::size_t k = 0; k < sizes.size(); ++k)
    sizes[k] *= aim_.is_used[k] ? trial_move : 0;
  const Vector step = plan.spread(sizes);
  const Vector move = ((plan.values + step).array() <= plan.spread(bench_.levels(&Reach::highest)).array())
                          .select(step, -step);
  Probe result{.plan = plan};
  result.plan.values += move;
  bench_.attempt([&] {
    const Vector weights = Eigen::Vector2d(1, state.price).head(aim_.limit ? 2 : 1) / state.stake;
    const ControlledRuns::Setup setup = bench_.runs.steady_steps(plan, bench_.solver);
    const auto at = [&](const Plan& place) {
      return bench_.runs.run_with_gradient(place, setup, [&](const Vector&) { return weights; });
    };
    const ControlledRuns::Outcome here = at(plan);
    const ControlledRuns::Outcome there = at(result.plan);
    result.gain = weights.dot(here.totals - there.totals);
    const auto [least_promised, most_promised] =
        std::minmax({-move.dot(here.gradient), -move.dot(there.gradient)});
    result.gradient_error = std::max({least_promised - result.gain, result.gain - most_promised, 0.0});
  });
  return result;
}

Optimum StrategySearch::find(const Assessor& assessor, std::vector<Plan> rivals) {
  constexpr double clear_gain = 10;   // In accuracies of the objective.
  constexpr double last_slack = 1e-7; // Of the room.
  rivals.push_back(bench_.even_plan(bench_.levels(&Reach::without)));
  rivals.push_back(bench_.even_plan(used_levels([](const Reach& reach, const Control& control) {
    return std::isinf(control.highest) ? reach.start : reach.highest;
  })));
  rivals.push_back(start_.plan);
  const Plan* best_rival = nullptr;
  double to_beat = INFINITY;
  for (const Plan& rival : rivals) {
    const std::optional<Vector> totals = bench_.try_run(rival);
    if (totals) aim_.yardsticks.push_back((*totals)[objective_tally]);
    if (!totals || (aim_.limit && overspends((*totals)[spending_tally], *aim_.limit)) ||
        (*totals)[objective_tally] >= to_beat)
      continue;
    best_rival = &rival;
    to_beat = (*totals)[objective_tally];
  }

  SearchState state = store_.find(aim_.is_used).value_or(SearchState{.plan = start_.plan});
  finish(state);
  const auto objective_now = [&] {
    return bench_.runs.run(state.plan, {.settings = bench_.solver}).totals[objective_tally];
  };
  const double noise = clear_gain * bench_.effort.final_accuracy;
  if (best_rival != nullptr && to_beat < objective_now() - noise * state.stake)
    finish(state = {.plan = *best_rival});
  Probe nearby = probe(state);
  if (state.is_done &&
      nearby.gain > 2 * (state.stationarity + nearby.gradient_error) + bench_.effort.final_accuracy) {
    finish(state = {.plan = nearby.plan, .price = state.price, .penalty = state.penalty});
    nearby = probe(state);
  }

  if (assessor.is_singular(state.plan))
    throw InputError(bench_.settings.objective.running.where,
                     "the objective is unbounded: it falls without end as a control nears a bound. Narrow "
                     "the range, or check the signs");
  const double searched = objective_now();
  Assessment figures = assessor.assess(state.plan);
  if (aim_.limit && cheap_ && figures.spending > *aim_.limit) {
    const double rtol = figures.rtol;
    const double time_error = figures.time_error;
    state.plan = within_budget({state.plan, figures.spending}, *cheap_, *aim_.limit, last_slack * aim_.room,
                               [&](const Plan& plan) { return assessor.at_tolerance(plan, rtol).spending; });
    figures = assessor.at_tolerance(state.plan, rtol);
    figures.time_error = time_error;
  }
  return {std::move(state), std::move(figures), nearby.gradient_error, searched};
}

} // namespace epifront
