// The theory of a run's front through seasons, or through land that repeats.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/front_speed.hpp"

namespace epifront {

/// Each rank works it out alone.
class PeriodicFronts {
public:
  /// Throws NoAnswer where the medium does not repeat, or its speeds would take longer than a run.
  explicit PeriodicFronts(const Case& problem);
  ~PeriodicFronts();

  /// Throws NoAnswer where the direction has no v_min.
  [[nodiscard]] FrontTheory theory(Direction direction, FrontShape shape) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace epifront
