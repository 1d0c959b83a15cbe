// The R0 that a run's summary gives.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/summary.hpp"
#include "studies/audience.hpp"

namespace epifront {

/// Adds it to rank 0's summary, or why there is none. That of seasons or a landscape comes only with a
/// completed run, and only where it is quick to find. Collective.
void add_reproduction(const Case& problem, const Audience& audience, Summary& summary);

} // namespace epifront
