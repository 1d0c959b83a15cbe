// The rules that choose the length of a step, besides error control and the growth limit. They are plain
// arithmetic on times and lengths, all in the model's unit of time. solver/simulation.cpp applies them.
#pragma once

#include <cstdint>
#include <optional>

namespace epifront::step_policy {

/// A first step, or the first after an event. It is short against the fastest change, so that sharp edges are
/// resolved, and yet long enough to move the clock. It is infinite where nothing changes.
/// @param fastest_rate The largest |du/dt| over the size of its species, per unit of time.
double first_step(double t, double rtol, double fastest_rate);

/// The most that a run's first step may be. A state at rest says nothing of what is coming.
double longest_opening_step(double duration);

/// How far ahead of a step to look for a switch: far enough that the steps up to it can be made equal.
double look_ahead(double step);

/// The longest step, up to `step`, that divides what `remains` before a stop into equal parts. The last step
/// before an output or a switch is then no sliver.
double evened(double step, double remains);

/// Whether a step should end exactly at a stop. One that falls short only by round-off is stretched to it.
bool lands(double step, double remains);

/// What became of a step.
struct Taken {
  double proposed = 0;  ///< What error control had proposed for it.
  double tried = 0;     ///< What the other rules cut that to.
  double suggested = 0; ///< What error control proposes now.
  bool passed_at_once = false;
  bool landed = false; ///< Whether it was aimed at a stop.
};

/// The next step. Error control only lets steps grow by a bounded factor, so after one that was cut far short
/// to land, and was easy, its suggestion is too low. The earlier proposal then stands.
double next_proposal(const Taken& step);

/// Whether a step is too short to move the clock from `t`.
bool has_collapsed(double step, double t);

/// A step that goes well past the point at which steps of `stalled_step` could not go on, so that it meets
/// what they could not. `resolution` is the least gap between two times there.
double diagnostic_step(double stalled_step, double resolution);

/// Finds steps that chatter at a size that would never reach the end, without collapsing.
class StallWatch {
public:
  /// It judges the steps in stretches of this many.
  static constexpr std::int64_t stretch = 100'000;

  explicit StallWatch(double start) : last_mark_(start) {}

  /// Call it after each step. Gives the mean step of a stretch that gained hardly more than the one before
  /// it, and so little that a thousand more would not reach the end.
  std::optional<double> stalled_step(std::int64_t steps_so_far, double t, double end);

private:
  double last_mark_;
  double last_gain_ = 0;
};

} // namespace epifront::step_policy
