// Plans that keep to a budget.
#pragma once

#include "studies/control/search.hpp"

namespace epifront {

struct PricedPlan {
  Plan plan;
  double spending = NAN;
};

/// One that keeps the budget with these controls, or else the cheapest that a search finds. `start` must run.
PricedPlan cheap_plan(Workbench& bench, const std::vector<bool>& is_used, const PricedPlan& start,
                      SearchLog& log);

/// The plan nearest to `dear`, on the way to `cheap`, that spends no more than the limit. It may fall short
/// of that by `slack`. `spending_of` gives NaN for a plan that cannot be run.
Plan within_budget(const PricedPlan& dear, const PricedPlan& cheap, double limit, double slack,
                   const std::function<double(const Plan&)>& spending_of);

/// Whether the spending is over the limit by more than round-off.
bool overspends(double spending, double limit);

} // namespace epifront
