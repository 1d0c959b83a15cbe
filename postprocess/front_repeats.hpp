// In a medium that repeats, a front surges and stalls. Seen once a period, it moves as in an even one.
#pragma once

#include "postprocess/front_fit.hpp"

namespace epifront {

/// Both take the phase at which the front moves most evenly over the second half of the track, so that no
/// point falls on a leap or a halt. A NaN distance is a time without a front, and phases that meet one in
/// that half are passed over. The result is empty if all do.
Track at_repeating_times(const Track& track, double period);
/// The times at which the front first passes places that are a period apart.
Track at_repeating_places(const Track& track, double period);

} // namespace epifront
