// A run from its start to its summary, with its folder, its warnings and its verification.
#pragma once

#include "epifront/options.hpp"
#include "epifront/results.hpp"
#include "studies/audience.hpp"
#include "studies/run/case_run.hpp"
#include "studies/run/site.hpp"

namespace epifront {

/// `run` is at its start, and is null on a rank that has no cells. Collective over the audience's ranks,
/// which are the site's. Throws Error, after writing the summary of a run that has failed.
RunResult whole_run(const Case& problem, const Site& site, CaseRun* run, const RunOptions& options,
                    const Audience& audience);

/// The summary so far: "completed" at the case's end, and otherwise "stopped". Only rank 0's has R0.
/// `ranks_given` counts those without cells too. Collective.
Summary summary_so_far(CaseRun& run, int ranks_given, Listener& listener);

} // namespace epifront
