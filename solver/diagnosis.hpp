// Says why the time stepping could not go on.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// The species, the place and the likely cause, found by an explicit trial step of `h` from the state at `t`.
/// Collective, and the same on every rank.
std::string diagnose(Discretisation& problem, double t, double h, bool is_fixed_step);

} // namespace epifront
