#include "studies/control/budget.hpp"

namespace epifront {

bool overspends(double spending, double limit) {
  constexpr double round_off = 1e-12;
  return !(spending <= limit + round_off * std::abs(limit));
}

PricedPlan cheap_plan(Workbench& bench, const std::vector<bool>& is_used, const PricedPlan& start,
                      SearchLog& log) {
  const double limit = bench.settings.budget.value().at_most;
  const auto priced = [&](const Plan& plan) {
    const std::optional<Vector> totals = bench.try_run(plan);
    return PricedPlan{plan, totals ? (*totals)[spending_tally] : NAN};
  };
  PricedPlan without = priced(bench.even_plan(bench.levels(&Reach::without)));
  if (!overspends(without.spending, limit)) return without;
  const Aim aim{.tally = spending_tally, .is_used = is_used, .yardsticks = {start.spending, limit}};
  SearchState state{.plan = start.plan};
  SearchLog unsaved{.on_progress = [](const SearchState&) {}};
  search(bench, aim, state, unsaved);
  log.gradients += unsaved.gradients;
  log.gradient_seconds += unsaved.gradient_seconds;
  const PricedPlan found = priced(state.plan);
  return without.spending < found.spending ? without : found;
}

/// By the false position method, with every third trial in the middle. Until one keeps the budget, that trial
/// is far nearer to the cheap plan.
Plan within_budget(const PricedPlan& dear, const PricedPlan& cheap, double limit, double slack,
                   const std::function<double(const Plan&)>& spending_of) {
  constexpr int most_trials = 60;
  constexpr double far_nearer = 0.01;
  if (dear.spending <= limit) return dear.plan;
  Plan best = cheap.plan.on_knots(dear.plan.knots());
  const Vector from = best.values;
  Plan trial = best;
  struct End {
    double share;
    double spending;
  };
  End kept{0, cheap.spending};
  End over{1, dear.spending};
  for (int k = 1; k <= most_trials && kept.spending < limit - slack; ++k) {
    const double straight = (limit - slack / 2 - kept.spending) / (over.spending - kept.spending);
    const double share = std::lerp(kept.share, over.share,
                                   k % 3 != 0 && straight > 0 && straight < 1          ? straight
                                   : kept.share < far_nearer * far_nearer * over.share ? far_nearer
                                                                                       : 0.5);
    trial.values = from + share * (dear.plan.values - from);
    const double spending = spending_of(trial);
    (spending <= limit ? kept : over) = {share, spending};
    if (spending <= limit) best = trial;
  }
  return best;
}

} // namespace epifront
