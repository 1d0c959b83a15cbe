// Applies a case's events.
//
// A parameter that events set is factor * (its value in the case) + offset, with both stored for each cell.
// So an event that halves a seasonal parameter halves the whole season after it.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// The case's model, with each such parameter in terms of the environment's adjustable fields.
Model adjustable_model(const Case& problem);
std::vector<std::string> adjustable_field_names(const Case& problem);
/// Gives those fields the values that leave the parameters as the case has them.
void reset_adjustable(Environment& environment);
/// With the parameters as they are before any event.
Environment environment_at_start(const Case& problem, const Landscape& landscape);

/// The factor and the offset of a parameter after a change of it, from those before.
std::array<Expr, 2> factor_and_offset_after(const Event::Change& change, const Expr& factor,
                                            const Expr& offset);

/// Changes the state and the adjustable fields at time t; nothing that depends on them is refreshed.
/// Collective; throws InputError where a species gets a value that it cannot have.
void apply_event(const Case& problem, const Event& event, double t, Discretisation& discretisation);

} // namespace epifront
