// The slopes of a result by all that steered a run, from one pass backwards through it.
#pragma once

#include "solver/adjoint/trail.hpp"

namespace epifront {

/// The result is the integral of `result`, an expression in the model's terms, over the domain at the end.
/// The slopes go to the steering. The trail must have snapshots, which this uses up. `check` is called before
/// each move is undone, and may throw. Collective.
void run_backwards(const Case& problem, const Landscape& landscape, const SolverSettings& settings,
                   const Steering& steering, Trail& trail, const Expr& result,
                   const std::function<void()>& check);

} // namespace epifront
