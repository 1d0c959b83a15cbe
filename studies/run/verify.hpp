// Repeats a finished run with shorter steps, and on another mesh.
#pragma once

#include "studies/run/case_run.hpp"

namespace epifront {

/// The least memory that it needs, in runs: the finished one, two repeats, and one on cells twice as wide.
constexpr double runs_to_verify = 3.5;

/// `settings` and `summary` are those of the finished run. Gives nothing when it is time to stop. Collective.
std::optional<Verification> verify(const Case& problem, const Landscape& landscape,
                                   const SolverSettings& settings, const Summary& summary,
                                   Listener& listener);

} // namespace epifront
