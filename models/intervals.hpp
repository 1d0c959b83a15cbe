// Bounds on a tape's values while its inputs range over intervals.
#pragma once

#include "models/tape.hpp"

namespace epifront {

struct Interval {
  double low = 0;
  double high = 0;
};

/// Fills `bounds`, one a step, whose first entries must hold the inputs' intervals.
/// A bound may be wider than the true range, and is exact where each input is a point.
void bound_steps(const Tape& tape, std::span<Interval> bounds);

} // namespace epifront
