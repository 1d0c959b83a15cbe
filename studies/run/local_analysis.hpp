// The analysis cell by cell, each with its own parameters.
#pragma once

#include "analysis/dynamics.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// Some of the dynamics' inputs, as the solver can work them out in each cell.
std::vector<Expr> input_expressions(const Dynamics& dynamics, const Indices& inputs);
void set_some_inputs(Dynamics& dynamics, const Indices& which, const std::vector<double>& values);

/// The state that `initial.base` names, at the start. The case must outlive the result.
BaseState base_state(const Case& problem);

/// The R0 that each cell would have if it were alone and its parameters stayed as they are now, or NaN where
/// it has none. Nothing if the model has no R0 at all.
std::optional<Planes> local_r0(const Case& problem, const Domain& domain, Simulation& simulation);

} // namespace epifront
