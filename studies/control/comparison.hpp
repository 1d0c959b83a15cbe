// The search with all the controls, with each set of them if asked, and what they come to.
#pragma once

#include "postprocess/control_findings.hpp"
#include "studies/control/strategy_search.hpp"

namespace epifront {

struct Comparison {
  Optimum best;
  Assessment without; ///< Empty where the case cannot be run without control.
  ControlFindings findings;
};

enum class Strategies : std::uint8_t { all_controls, every_subset };

/// Collective; throws Error.
Comparison compare(Workbench& bench, SearchStore& store, Strategies strategies);

} // namespace epifront
