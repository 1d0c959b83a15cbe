// Says why the time stepping could not go on.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// The species, the place, and the term of its equation that is the likely cause. They are found by an
/// explicit trial step of `h` from the state at `t`. Collective, and the same on every rank.
std::string diagnose(Discretisation& problem, double t, double h);

} // namespace epifront
