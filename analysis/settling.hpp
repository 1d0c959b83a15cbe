// Where a model comes to rest.
#pragma once

#include "analysis/subsystem.hpp"

namespace epifront {

/// The equilibrium that the subsystem reaches from its start. Throws NoAnswer if it never comes to rest.
Vector settle(const Subsystem& subsystem);

/// Where the model settles from `initial` with the infected species held at zero. Throws NoAnswer.
Vector disease_free_state(const Dynamics& dynamics, const Vector& initial);

} // namespace epifront
