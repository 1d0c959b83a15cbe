// The profile likelihood of any quantity: the least cost among the points that give it each value.
#pragma once

#include "studies/fit/objective.hpp"

namespace epifront {

/// A function of the coordinates. It is NaN where it does not exist.
struct Quantity {
  std::function<double(const Vector&)> value;
  std::function<Vector(const Vector&)> gradient;

  static Quantity linear(const Vector& weights);
};

struct ProfileEnd {
  double value = NAN;   ///< Of the quantity where the cost has risen by the threshold, or else as far as it
                        ///< could be followed.
  bool is_open = false; ///< In that second case.
  Vector point;
  Matrix trace;         ///< A row for each point on the way: the quantity, and the rise of the cost.
  Indices bounded = {}; ///< The unknowns whose bounds hold the quantity back there.
  Vector better;        ///< A point that beats the estimate, if one turned up. Nothing else then holds.

  [[nodiscard]] Numbers packed() const;
  static ProfileEnd unpacked(Numbers numbers);
};

struct ProfileSettings {
  const Box& box;
  const FitEffort& effort;
  double least_cost;
  double threshold; ///< Twice the rise of the cost at the end of an interval.
};

/// Follows the profile outward from a local optimum, up for a `side` of 1 and down for -1.
ProfileEnd follow_profile(const SmoothFunction& cost, const Quantity& quantity, int side,
                          const LocalModel& from, const ProfileSettings& settings);

} // namespace epifront
