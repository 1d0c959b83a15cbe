// Halving the cells until the speed and the profile stand still.
#pragma once

#include "analysis/travelling/newton.hpp"

namespace epifront::travelling {

/// What an error in the speed is set against. The speed itself may be 0, or mostly wind.
double speed_scale(const Front& front, const Motion& motion);

/// The solutions of one problem on finer and finer meshes.
class Refinement {
public:
  /// Solves on the guess's mesh, and on cells half as long. Throws NoAnswer if either fails.
  Refinement(const Front& front, const Profile& guess, Unknown unknown);

  /// Halves the cells again, unless that is too much work or fails. Returns whether it did.
  bool refine();

  [[nodiscard]] const Profile& finest() const { return fine_; }
  /// How far the speed moved at the last halving.
  [[nodiscard]] double speed_error() const { return std::abs(fine_.motion.speed - coarse_.motion.speed); }
  /// The same for the values at each node of the coarser mesh, as a share of each species' peak.
  [[nodiscard]] Vector profile_errors() const;

private:
  const Front& front_;
  Unknown unknown_;
  Profile coarse_;
  Profile fine_;
};

} // namespace epifront::travelling
