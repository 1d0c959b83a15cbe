// The least speed of a front, from the rate sigma at which each exponential tail grows.
#pragma once

#include "models/direction.hpp"

#include <cmath>
#include <functional>
#include <optional>

namespace epifront {

/// The exponents (a, b) of a tail exp(-a x - b y).
using Decay = std::array<double, 2>;

struct Wave {
  double speed = 0;
  /// The tail that sets the speed. There is none where no infected species diffuses.
  std::optional<Decay> decay;

  /// lambda* along the direction, or NaN.
  [[nodiscard]] double decay_rate(Direction direction) const {
    return decay ? std::abs((*decay)[direction.axis]) : NAN;
  }
};

struct Dispersion {
  std::function<double(const Decay&)> sigma; ///< Per unit of time.
  double growth = 0;                         ///< Of a level tail. It must be above 0.
  double typical_decay = 0;                  ///< At which movement matters about as much as growth.
  double reach = 20;                         ///< How far from that to search, in the decay rate's logarithm.
  int bits = 24; ///< To which the decay rate is found. The speed has twice as many.
};

/// The least sigma/lambda along a direction. The tail of a curved front may also slope across it, and takes
/// the slope that grows least (Freidlin & Gartner). Throws NoAnswer where a cross wind carries it off the
/// line.
Wave least_speed(const Dispersion& dispersion, Direction direction, FrontShape shape);

} // namespace epifront
