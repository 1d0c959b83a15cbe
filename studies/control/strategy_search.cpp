#include "studies/control/strategy_search.hpp"

#include "studies/control/trial_plans.hpp"

namespace epifront {

StrategySearch::StrategySearch(Workbench& bench, SearchStore& store, SearchLog& log,
                               std::vector<bool> is_used, const std::function<void()>& tell)
    : bench_(bench), store_(store), log_(log), aim_{.is_used = std::move(is_used), .yardsticks = {}},
      start_(runnable_start()) {
  constexpr double least_room = 1e-3;  // Of what the start would spend, where the budget leaves none.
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
  aim_.room = limit - cheap.spending;
  if (!overspends(limit, cheap.spending))
    aim_.room =
        std::max(least_room * std::abs(start_.spending - cheap.spending), std::numeric_limits<double>::min());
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

double StrategySearch::objective_of(const Plan& plan, const ControlledRuns::Setup& setup) {
  const std::optional<Vector> totals = bench_.try_run(plan, setup);
  if (!totals || (aim_.limit && overspends((*totals)[spending_tally], *aim_.limit))) return INFINITY;
  return (*totals)[objective_tally];
}

/// The rival is better than the state's plan. A search that holds the budget too loosely may lose that again.
void StrategySearch::restart_from(const Plan& rival, SearchState& state) {
  constexpr double tighter_hold = 30;
  const ControlledRuns::Setup setup{.settings = bench_.solver};
  const double to_beat = objective_of(rival, setup) + bench_.effort.noise() * state.stake;
  SearchState fresh{.plan = rival, .price = state.price, .stake = state.stake};
  for (int attempt = 0; attempt < 2; ++attempt) {
    finish(state = fresh);
    if (bench_.runs.run(state.plan, setup).totals[objective_tally] <= to_beat) return;
    fresh.penalty *= tighter_hold;
  }
  state = fresh;
}

/// A gradient is 0 on a saddle too, and on uniform land an even plan may be one.
std::optional<Plan> StrategySearch::better_neighbour(const SearchState& state) {
  constexpr double slack = 1e-4; // Of the room.
  ControlledRuns::Setup setup;
  double least = NAN;
  if (!bench_.attempt([&] {
        least = bench_.runs.run(state.plan, setup = bench_.runs.steady_steps(state.plan, bench_.solver))
                    .totals[objective_tally];
      }))
    return std::nullopt;
  const double to_beat = least - bench_.effort.noise() * state.stake;
  std::optional<Plan> best;
  for (Plan& trial : tilted_plans(bench_, state.plan, aim_.is_used)) {
    const std::optional<Vector> totals = bench_.try_run(trial, setup);
    if (!totals) continue;
    double objective = (*totals)[objective_tally];
    if (aim_.limit && cheap_ && (*totals)[spending_tally] > *aim_.limit) {
      if (objective + state.price * ((*totals)[spending_tally] - *aim_.limit) > to_beat) continue;
      trial = within_budget({trial, (*totals)[spending_tally]}, *cheap_, *aim_.limit, slack * aim_.room,
                            [&](const Plan& plan) { return spending_of(plan); });
      objective = objective_of(trial, setup);
    }
    if (objective >= std::min(to_beat, least)) continue;
    least = objective;
    best = std::move(trial);
  }
  return best;
}

/// A gradient is blind to jumps. Over a real move, the change should lie between what those at its ends say.
double StrategySearch::gradient_error(const SearchState& state) {
  const Plan moved = nudged_plan(bench_, state.plan, aim_.is_used);
  const Vector move = moved.values - state.plan.values;
  double error = NAN;
  bench_.attempt([&] {
    const Vector weights = Eigen::Vector2d(1, state.price).head(aim_.limit ? 2 : 1) / state.stake;
    const ControlledRuns::Setup setup = bench_.runs.steady_steps(state.plan, bench_.solver);
    const auto at = [&](const Plan& plan) {
      return bench_.runs.run_with_gradient(plan, setup,
                                           [&](const Vector&) -> const Vector& { return weights; });
    };
    const ControlledRuns::Outcome here = at(state.plan);
    const ControlledRuns::Outcome there = at(moved);
    const double change = weights.dot(there.totals - here.totals);
    const auto [least, most] = std::minmax({move.dot(here.gradient), move.dot(there.gradient)});
    error = std::max({least - change, change - most, 0.0});
  });
  return error;
}

/// The accurate figures, of a plan that keeps the budget in them.
Assessment StrategySearch::settle_accounts(const Assessor& assessor, SearchState& state) {
  constexpr double slack = 1e-7; // Of the room.
  Assessment figures;
  if (!back_off(bench_, state.plan, start_.plan, [&] { figures = assessor.assess(state.plan); }))
    throw_error(bench_.last_failure.value());
  if (!aim_.limit || !cheap_ || figures.spending <= *aim_.limit) return figures;
  state.plan =
      within_budget({state.plan, figures.spending}, *cheap_, *aim_.limit, slack * aim_.room,
                    [&](const Plan& plan) { return assessor.at_tolerance(plan, figures.rtol).spending; });
  Assessment kept = assessor.at_tolerance(state.plan, figures.rtol);
  kept.time_error = figures.time_error;
  return kept;
}

Optimum StrategySearch::find(const Assessor& assessor, std::vector<Plan> rivals) {
  constexpr int most_escapes = 3;
  const ControlledRuns::Setup setup{.settings = bench_.solver};
  std::ranges::copy(plain_plans(bench_, aim_.is_used), std::back_inserter(rivals));
  rivals.push_back(start_.plan);
  const Plan* best_rival = &start_.plan;
  double to_beat = INFINITY;
  for (const Plan& rival : rivals) {
    const std::optional<Vector> totals = bench_.try_run(rival);
    if (!totals) continue;
    const double objective = aim_.yardsticks.emplace_back((*totals)[objective_tally]);
    if (objective >= to_beat || (aim_.limit && overspends((*totals)[spending_tally], *aim_.limit))) continue;
    best_rival = &rival;
    to_beat = objective;
  }

  SearchState state = store_.find(aim_.is_used).value_or(SearchState{.plan = start_.plan});
  finish(state);
  const auto objective_now = [&] { return bench_.runs.run(state.plan, setup).totals[objective_tally]; };
  if (to_beat < objective_now() - bench_.effort.noise() * state.stake) restart_from(*best_rival, state);
  for (int escape = 0; escape < most_escapes && state.is_done; ++escape) {
    const std::optional<Plan> neighbour = better_neighbour(state);
    if (!neighbour) break;
    restart_from(*neighbour, state);
  }

  if (assessor.is_singular(state.plan))
    throw InputError(bench_.settings.objective.running.where,
                     "the objective is unbounded: it falls without end as a control nears a bound. Narrow "
                     "the range, or check the signs");
  const double error = gradient_error(state);
  const double searched = objective_now();
  Assessment figures = settle_accounts(assessor, state);
  const double price = aim_.limit && cheap_ && cheap_->spending < *aim_.limit ? state.price : NAN;
  return {std::move(state), std::move(figures), error, searched, price};
}

} // namespace epifront
