// The time at which a field first reaches a level, in each cell.
#pragma once

#include "postprocess/frame.hpp"

namespace epifront {

class ArrivalMap {
public:
  ArrivalMap(const Domain& domain, double level);

  /// Call it at the start and after every step or event. Between two calls it interpolates in log u.
  void observe(const Field& field, double t);

  /// NaN where the level has not been reached.
  [[nodiscard]] Field times() const { return {"arrival_time", &times_, 0}; }

  /// For checkpoints. After reading into it, call `observe` with the state that goes with it.
  Planes& stored() { return times_; }

private:
  double level_;
  Planes times_;
  Planes previous_;
  double previous_t_ = NAN;
};

} // namespace epifront
