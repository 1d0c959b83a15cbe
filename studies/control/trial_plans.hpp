// Plans that are tried beside a search: to start it well, and to test where it has ended.
#pragma once

#include "studies/control/workbench.hpp"

namespace epifront {

/// The middle of a wide range can be absurd. While the start costs far more than the controls nearest to 0
/// do, it is brought nearer to those, and its scale shrinks with it. A `start` of the user's stays.
/// Collective.
void tame_starts(Workbench& bench);

/// Those without control, and with the used controls nearest to 0 and at their highest.
std::vector<Plan> plain_plans(const Workbench& bench, const std::vector<bool>& is_used);

/// With each value moved by 1% of its control's size: up, unless its range ends there.
Plan nudged_plan(const Workbench& bench, Plan plan, const std::vector<bool>& is_used);

/// The plan with large and small changes that are even, or that tilt it along the run or across the domain.
std::vector<Plan> tilted_plans(const Workbench& bench, const Plan& plan, const std::vector<bool>& is_used);

} // namespace epifront
