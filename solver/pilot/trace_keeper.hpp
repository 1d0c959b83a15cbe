// Keeps a pilot's twin from losing what floating point cannot hold.
//
// A population can fall below the smallest number, and a share can come closer to 1 than the last digit. Both
// runs of a pilot would then stay there for good, and agree. So the twin is held a trace away. If the model
// ever magnifies that trace, the runs differ, and the result is rightly in doubt.
#pragma once

#include "meshes/planes.hpp"

#include <cstdint>
#include <vector>

namespace epifront {

class TraceKeeper {
public:
  explicit TraceKeeper(const Planes& initial);

  /// Call it after each step. What has never moved is left exactly where it is.
  void keep(Planes& state, const Planes& lead);

private:
  struct History {
    enum class Level : std::uint8_t { empty, settled, sinking };
    Level level = Level::empty;
    double last = 0;
    double origin = 0; ///< The value before the last change that was well above round-off.
  };
  static double above_underflow(double value, History& history);
  static double short_of_its_limit(double value, double lead, History& history);

  std::vector<History> histories_; ///< For each species in each cell.
};

} // namespace epifront
