// The state that a case's front invades, from the case alone.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "inputs/case.hpp"
#include "models/direction.hpp"

namespace epifront {

struct InvadedState {
  Vector state;     ///< Of the land ahead, at rest.
  Indices invaders; ///< The species that arrive with the front.
};

/// The front is the one that the case follows, or the first that its seeds make. With neither it is that of
/// the infection at the disease-free state, or in a model without one, that of its species from zero.
/// An `invader` meets all the other species at rest instead. The direction matters where a wind changes
/// which of two seeds leads. Throws NoAnswer.
InvadedState invaded_state(const Case& problem, std::optional<std::size_t> invader = {},
                           Direction direction = {});

} // namespace epifront
