// Takes the infection out of a state, or puts some in, without changing the size of a population.
#pragma once

#include "analysis/dynamics.hpp"

namespace epifront {

/// The state as it was before anyone was infected: the infected species are 0, and their members are back
/// among the susceptible. Of several classes that they may have come from, they join the most susceptible one
/// that is not empty, so those who start recovered or vaccinated stay as many. Germs just vanish.
Vector without_infection(const Dynamics& dynamics, const Vector& state);
/// The same for some of the infected species.
Vector without_infection(const Dynamics& dynamics, const Vector& state, const Indices& infected);

/// The state with a little of each infected species that it lacks. In a closed population that is taken from
/// the susceptible, so an empty one stays empty.
Vector with_infection(const Dynamics& dynamics, Vector state);
/// The same for any species.
Vector with_seeds(const Dynamics& dynamics, Vector state, const Indices& seeds);

} // namespace epifront
