// The tables of a fit: its residuals, its curves with their bands, and its draws. docs/fitting.md gives their
// columns.
#pragma once

#include "studies/fit/consequences.hpp"
#include "studies/fit/sampler.hpp"

namespace epifront {

Table residuals_table(const BestFit& estimate, const Workshop& workshop);
Table samples_table(const Draws& draws, const Workshop& workshop);

/// The curves at the estimate, and with draws their bands. Collective.
Table curves_table(const BestFit& estimate, const Draws* draws, Workshop& workshop, std::uint64_t seed,
                   std::vector<std::string>& warnings);

/// Collective.
FitFindings::Posterior posterior_summary(const Draws& draws, Workshop& workshop, Consequences& consequences);

} // namespace epifront
