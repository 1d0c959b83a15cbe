// Tells what kind of front a track shows, and fits it accordingly.
#pragma once

#include "postprocess/front_fit.hpp"
#include "postprocess/front_speed.hpp"

namespace epifront {

struct Sighting {
  Track track; ///< With NaN at times when a seasonal front is below its level.
  FrontShape shape = FrontShape::straight;
  double tail = NAN; ///< The decay rate seen ahead of the front.
};

/// The track without its NaN.
Track known_part(const Track& track);

/// Fills in the speed, its uncertainty, its kind and the note. The known part must have enough points to fit.
void estimate_speed(const Sighting& seen, const FrontTheory& theory, FrontResult& result);

} // namespace epifront
