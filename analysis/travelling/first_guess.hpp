// The rough profiles from which the search for a wave starts.
#pragma once

#include "analysis/travelling/profile.hpp"

namespace epifront::travelling {

/// For invaders that grow: so few of them that their equations are still nearly linear, with a tail that
/// falls at `decay`.
Profile small_introduction(const Front& front, double decay);

/// The stable states with the invaders present and the totals of the state ahead, over the members.
std::vector<Vector> stable_states_behind(const Front& front);

/// For invaders that do not grow: a step down from the one stable state in which they persist. Throws
/// NoAnswer where there is none, or more than one.
Profile step_between_states(const Front& front);

} // namespace epifront::travelling
