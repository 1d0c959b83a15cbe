// Finds the controls that do nothing.
#pragma once

#include "studies/control/workbench.hpp"

namespace epifront {

/// For each control, whether the objective, or the burden in a budget, has any slope by it. It warns of one
/// that has not, and of one that only changes the costs. Collective; throws InputError if none has.
std::vector<bool> controls_with_an_effect(Workbench& bench);

} // namespace epifront
