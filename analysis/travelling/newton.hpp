// Newton's method for a profile, together with one number of its motion.
#pragma once

#include "analysis/travelling/profile.hpp"
#include "analysis/travelling/stencils.hpp"

namespace epifront::travelling {

/// The number that is solved for in exchange for the pinned value.
enum class Unknown : std::uint8_t {
  speed, ///< With the tail's decay rate given.
  bend,  ///< With the speed given.
  decay, ///< With the speed that this tail has, so that the tail is a single exponential.
  /// The motion is given, and the last `widest_reach` nodes stay as they are. For a piece of the wake.
  nothing,
};

struct StepRequest {
  Scheme scheme = Scheme::accurate;
  Unknown unknown = Unknown::speed;
  /// With a finite time this is a linearly implicit Euler step of the equations in the moving frame.
  double time = INFINITY;
};

struct Step {
  Matrix change;
  double unknown_change = 0;
};

/// It is not finite where the equations are singular or have no value.
Step newton_step(const Front& front, const Profile& profile, const Matrix& sizes, const StepRequest& request);

/// The profile after a share of the step. What the scheme keeps positive stays so.
Profile advanced(const Front& front, Profile profile, const Step& step, const StepRequest& request,
                 double share = 1);

/// The solution of the accurate scheme near a guess, if Newton's method finds one.
std::optional<Profile> converged(const Front& front, Profile guess, Unknown unknown, const Vector& peaks);
inline std::optional<Profile> converged(const Front& front, const Profile& guess, Unknown unknown) {
  return converged(front, guess, unknown, peaks_of(guess));
}

} // namespace epifront::travelling
