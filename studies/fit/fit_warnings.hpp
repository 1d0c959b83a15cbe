// Reasons to doubt a fit that its numbers do not show by themselves.
#pragma once

#include "postprocess/fit_findings.hpp"
#include "studies/fit/search.hpp"

namespace epifront {

/// Collective, since it repeats the best run with shorter steps.
std::vector<std::string> doubts_about(const BestFit& estimate, const FitFindings& findings,
                                      Workshop& workshop);

} // namespace epifront
