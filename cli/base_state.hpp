// Gives the solver the state that `initial.base` names, from the analysis.
#pragma once

#include "solver/initial_state.hpp"

namespace epifront {

/// The case must outlive the result. Where parameters vary, each cell gets the state for its own values at
/// the start.
BaseState base_state(const Case& problem);

} // namespace epifront
