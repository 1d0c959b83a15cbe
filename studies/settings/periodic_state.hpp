// The disease-free state that repeats with the seasons.
//
// Period follows period, which leads to the right one. Anderson's mixing of the last few then removes the
// slow modes, such as that of a human lifetime. It keeps conserved totals, and species that are absent.
#pragma once

#include "studies/settings/linear_run.hpp"

namespace epifront {

/// Leaves the run's healthy species where one more period moves none by over `tolerance` of its size, and
/// returns them. Collective; throws NoAnswer where they never repeat.
CellValues settle_into_cycle(LinearRun& run, double tolerance);

/// Throws NoAnswer where a small change of that state grows from period to period: the species would then
/// repeat only after several periods, or never.
void require_stable_cycle(LinearRun& run, const CellValues& cycle);

} // namespace epifront
