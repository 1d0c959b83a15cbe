// The best plan for one set of the controls, from its start to its checks.
#pragma once

#include "studies/control/assessment.hpp"
#include "studies/control/budget.hpp"
#include "studies/control/search_store.hpp"

namespace epifront {

struct Optimum {
  SearchState state; ///< Its plan keeps the budget.
  Assessment figures;
  /// How far the change over a move of 1% lies outside what the gradients at its two ends say, as a share of
  /// the stake.
  double gradient_error = NAN;
  /// The objective in the search's own runs.
  double searched_objective = NAN;
  double price = NAN; ///< Of the budget. It is unknown where that leaves no room.
};

/// Collective throughout; throws Error.
class StrategySearch {
public:
  /// `log.on_progress` is its own to set. `tell` is called after each gradient.
  StrategySearch(Workbench& bench, SearchStore& store, SearchLog& log, std::vector<bool> is_used,
                 const std::function<void()>& tell);

  /// The least spending that it found, where that is over the budget. There is then no optimum.
  [[nodiscard]] std::optional<double> unavoidable_spending() const;
  /// It is no worse than any of the `rivals`, which keep the budget and use no other controls.
  Optimum find(const Assessor& assessor, std::vector<Plan> rivals);

private:
  [[nodiscard]] std::vector<double>
  used_levels(const std::function<double(const Reach&, const Control&)>& level) const;
  [[nodiscard]] double spending_of(const Plan& plan);
  /// Infinite for a plan that fails or overspends.
  double objective_of(const Plan& plan, const ControlledRuns::Setup& setup);
  PricedPlan runnable_start();
  void finish(SearchState& state);
  void restart_from(const Plan& rival, SearchState& state);
  std::optional<Plan> better_neighbour(const SearchState& state);
  double gradient_error(const SearchState& state);
  Assessment settle_accounts(const Assessor& assessor, SearchState& state);

  Workbench& bench_;
  SearchStore& store_;
  SearchLog& log_;
  Aim aim_;
  PricedPlan start_;
  std::optional<PricedPlan> cheap_;
};

} // namespace epifront
