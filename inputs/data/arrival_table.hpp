// A table of places, each with the time at which the front reached it.
#pragma once

#include "inputs/fit_settings.hpp"
#include "text/value.hpp"

namespace epifront {

/// `observation` is its entry in the case. Throws InputError.
ObservedTable read_arrivals(const Location& file, const Value& observation, const Clock& clock,
                            std::vector<std::string>& warnings);

} // namespace epifront
