// The theory of a run's front through seasons, through land that repeats, or along a channel.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/front_speed.hpp"

namespace epifront {

/// Whether a front along this axis runs between sides that hold a value, and are near enough to slow it.
bool is_channel(const Case& problem, int axis);

/// Each rank works it out alone.
class PeriodicFronts {
public:
  /// Throws NoAnswer where the medium does not repeat, or its speeds would take longer than a run.
  /// With a `channel`, the sides along that axis count.
  PeriodicFronts(const Case& problem, std::optional<int> channel);
  ~PeriodicFronts();

  /// Throws NoAnswer where the direction has no v_min.
  [[nodiscard]] FrontTheory theory(Direction direction, FrontShape shape) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace epifront
