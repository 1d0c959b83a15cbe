// Whether a case repeats in time or in space, and after how long.
#pragma once

#include "inputs/case.hpp"
#include "meshes/domain.hpp"
#include "parallel/ranks.hpp"

namespace epifront {

constexpr int least_cells_in_a_period = 2 * ghost_width;

// Each takes a case without one-off events.

/// The stated period in time, or else the one that its series, events and expressions have in common.
/// Throws InputError where the stated one is wrong, and NoAnswer where there is none.
double time_period_of(const Case& problem);
/// Whether the case repeats after this time.
bool repeats_after(const Case& problem, double period);
/// Makes its run one period long, from a time at which all its events have begun.
/// The schedule also keeps the run's events before that, since what they do to a parameter lasts.
void cut_to_one_period(Case& problem, double period);

/// Throws InputError unless the expressions repeat as `period.x` and `period.y` say.
void check_space_periods(const Case& problem);
/// Makes its mesh the first period along each axis that has one, with periodic sides there. The rasters and
/// the mask must repeat too: it throws InputError otherwise. Collective.
void cut_to_one_patch(Case& problem, const Ranks& ranks);

} // namespace epifront
