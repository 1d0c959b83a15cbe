#include "analysis/travelling/pulsation.hpp"

#include "analysis/travelling/newton.hpp"

namespace epifront::travelling {
namespace {

/// The share of itself by which the marker is disturbed.
constexpr double disturbance = 1e-5;

/// The time in which the front's steepest part passes a place, or diffuses away.
double passing_time(const Front& front, const Profile& profile) {
  const auto [i, node] = profile.pin;
  const double width = peaks_of(profile)[i] * (profile.z[node + 1] - profile.z[node - 1]) /
                       std::abs(profile.u(i, node + 1) - profile.u(i, node - 1));
  const Member& member = front.members()[i];
  return width / (std::abs(profile.motion.speed - member.drift) + member.diffusion / width);
}

} // namespace

void require_no_pulsation(const Front& front, const Profile& steady) {
  if (front.size() == 1) return; // The monotone front of one species is stable.
  constexpr int steps_a_spell = 60;
  constexpr int spells = 3;
  constexpr double step_share = 0.4;    // Of the passing time.
  constexpr double implicitness = 0.52; // At 0.5, the trapezoidal rule, nothing would be damped.
  constexpr double died_away = 1e-3;
  constexpr double run_away = 1e3;
  constexpr double sure_growth = 1.2; // A change in a conserved total leaves a stray that merely stays.
  const StepRequest request{.time = implicitness * step_share * passing_time(front, steady)};
  const Matrix sizes = sizes_of(front, steady, peaks_of(steady));
  const Member& marker = front.members()[front.marker()];
  const double first_stray =
      disturbance * (std::abs(steady.motion.speed - marker.drift) + marker.diffusion * steady.motion.decay);
  Profile profile = steady;
  profile.u.row(front.marker()).head(steady.pin.node) *= 1 + disturbance;
  double earlier = INFINITY;
  for (int spell = 0; spell < spells; ++spell) {
    double stray = 0;
    for (int count = 0; count < steps_a_spell && stray < run_away * first_stray; ++count) {
      profile.motion = steady.motion;
      const Step step = newton_step(front, profile, sizes, request);
      profile.u += step.change / implicitness;
      stray = std::isfinite(step.unknown_change) ? std::max(stray, std::abs(step.unknown_change)) : INFINITY;
    }
    if (stray < died_away * first_stray) return;
    if (stray >= run_away * first_stray ||
        (spell == spells - 1 && stray > sure_growth * std::max(earlier, first_stray)))
      throw NoAnswer("the steady front is unstable, so a real one pulsates; a run gives its mean speed");
    earlier = stray;
  }
}

} // namespace epifront::travelling
