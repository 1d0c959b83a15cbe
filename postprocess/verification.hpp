// What `run --verify` finds: how far the results move with shorter steps and with other cells.
#pragma once

#include "postprocess/front_speed.hpp"
#include "text/units.hpp"

namespace epifront {

/// Unknown numbers are NaN.
struct Verification {
  /// The largest difference between two runs at any output time, as a share of that species' peak.
  struct Move {
    double share = NAN;
    std::string species;
    double t = NAN;
  };
  /// A front's speed for steps and cells of no size.
  struct Front {
    Direction direction;
    double speed = NAN;
    double uncertainty = NAN;
    double v_min = NAN;
    std::string note; ///< Why there is no speed.
    double wave_speed = NAN;
    bool is_pulled = true; ///< Otherwise v_min is not the speed that it should have.
  };

  Move in_time;
  Move in_space;
  double rtol = NAN; ///< Of the run with shorter steps, unless those are fixed.
  double dt = NAN;
  std::vector<int> cells; ///< Of the run on another mesh, if there was one.
  std::string note;       ///< What could not be repeated, and why.
  std::vector<Front> fronts;

  /// Where a result moved too far to rely on.
  [[nodiscard]] std::vector<std::string> warnings() const;
};

/// One front in the three runs.
struct FrontTrio {
  const FrontResult& base;
  const FrontResult& tighter;
  const FrontResult& remeshed; ///< With the tighter steps too.
  double step_ratio;           ///< The base's steps over the tighter ones.
  double cell_ratio;           ///< The base's cells over the other mesh's.
};

/// Richardson's extrapolation, for a method of third order in time and second order in space.
Verification::Front extrapolate(const FrontTrio& runs);

std::string verification_text(const Verification& verification, const Units& units);

} // namespace epifront
