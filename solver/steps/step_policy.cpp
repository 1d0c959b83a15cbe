#include "solver/steps/step_policy.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace epifront::step_policy {

double first_step(double t, double rtol, double fastest_rate) {
  constexpr double highest_rate = 1e100; // An infinite rate must still leave a step that can fail.
  constexpr double least_share_of_t = 1e-14;
  // The error of a second-order estimate grows with the cube of the step.
  return std::max(std::cbrt(rtol) / std::min(fastest_rate, highest_rate), least_share_of_t * std::abs(t));
}

double longest_opening_step(double duration) {
  constexpr double share_of_the_run = 1e-2;
  return share_of_the_run * duration;
}

double look_ahead(double step) {
  constexpr double steps_ahead = 3;
  return steps_ahead * step;
}

double evened(double step, double remains) {
  constexpr double round_off = 1e-9; // Three steps that fit but for rounding must not become four.
  return remains / std::ceil(remains / step * (1 - round_off));
}

bool lands(double step, double remains) {
  constexpr double most_stretch = 1e-6;
  return remains <= step * (1 + most_stretch);
}

double next_proposal(const Taken& step) {
  const bool was_cut_far_short = step.tried < step.proposed / 4;
  const bool was_easy = step.passed_at_once && step.suggested > 2 * step.tried;
  return step.landed && was_cut_far_short && was_easy ? std::max(step.suggested, step.proposed)
                                                      : step.suggested;
}

bool has_collapsed(double step, double t) {
  constexpr double round_off_of_t = 1e-15;
  constexpr double shortest_near_zero = 1e-200;
  return step < round_off_of_t * std::abs(t) || step < shortest_near_zero;
}

double diagnostic_step(double stalled_step, double resolution) {
  constexpr double resolutions = 1000;
  constexpr double stalled_steps = 10;
  return std::max(resolutions * resolution, stalled_steps * stalled_step);
}

std::optional<double> StallWatch::stalled_step(std::int64_t steps_so_far, double t, double end) {
  constexpr double least_speed_up = 1.1;
  constexpr double least_share_of_the_rest = 1e-3;
  if (steps_so_far % stretch != 0) return std::nullopt;
  const double gained = t - std::exchange(last_mark_, t);
  const bool speeds_up = gained > least_speed_up * std::exchange(last_gain_, gained);
  if (speeds_up || gained >= least_share_of_the_rest * (end - t)) return std::nullopt;
  return gained / stretch;
}

} // namespace epifront::step_policy
