// Cases made from a case, for the analysis of its seasons and its landscape.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

/// The expressions that decide how a run goes on from a state: the rates, the new infections, the movement,
/// the sides and the events. The parameters stay symbols in them.
std::vector<Expr> governing_expressions(const Case& problem);

/// Rewrites those, the parameters' values and the analysis's start.
void rewrite_case(Case& problem, Rewriter rewriter);

/// Whether an event changes any cell. One can be switched off through its `where`.
bool is_switched_on(const Case& problem, const Event& event);
/// Whether the run has an event that is switched on and does not repeat for ever.
bool has_one_off_events(const Case& problem);

/// Whether a side across this axis holds a moving species at a value, or lets it in or out at a given rate.
bool has_set_side(const Case& problem, int axis);

/// Whether any movement, or flux at a side, depends on a healthy species.
bool moves_by_healthy_species(const Case& problem);
/// Whether a species drifts towards or away from a closed side or a mask, and so cannot lie evenly.
bool has_wind_against_a_wall(const Case& problem);

/// The case with only what an analysis sees: no outputs, and only the events that repeat for ever.
Case without_one_off_events(const Case& problem);
/// The same where the parameters keep what the one-off events set. Nothing if they set none, or if what they
/// set depends on the state or on when they happen.
std::optional<Case> after_one_off_events(const Case& problem);
/// Without events, and with all that varies in time held at its value at the start.
Case held_at_start(const Case& problem);

/// With each rate's mean from the start to the end.
Case with_mean_rates(Case problem);
/// Without the time and the place where its parameters take them out, as an amplitude of 0 does.
Case without_idle_variation(Case problem);

/// Returns its index. No expression can name it.
std::size_t add_parameter(Model& model, Parameter parameter);

/// With another value of a parameter, and no ranges to keep to.
Case with_value(Case problem, std::size_t parameter, const Expr& value);

} // namespace epifront
