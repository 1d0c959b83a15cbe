// The R0 of an infection that meets residents: the spectral radius of F V^-1 at their resting state.
#pragma once

#include "analysis/invasions.hpp"

namespace epifront {

/// Of the front's carriers. Throws NoAnswer where `new_infections` do not say which of their gains are new.
double invasion_number(const Dynamics& dynamics, const InvadedFront& front);

/// Throws NoAnswer unless the species are infected ones, and have `new_infections`.
void require_generations(const Model& model, const Indices& species);

} // namespace epifront
