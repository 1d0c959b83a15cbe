// How the library, which prints nothing, tells its caller what is going on and is told to stop.
#pragma once

#include <cstdint>
#include <string>

namespace epifront {

/// How far a long task has come.
struct Progress {
  enum class Task : std::uint8_t { run, verification, sweep, analysis, fit, control };
  Task task = Task::run;
  double share = 0;        ///< From 0 to 1. A task that is resumed starts above 0.
  double t = 0;            ///< In a run or its verification: the time reached, in the model's unit.
  std::int64_t steps = 0;  ///< In a run: the time steps so far.
  std::int64_t done = 0;   ///< In a fit or a search: its runs so far. In a sweep: the points finished,
  std::int64_t points = 0; ///< out of this many.
};

/// Override what you need. No function may throw, or call the library.
class Listener {
public:
  virtual ~Listener() = default;

  /// A line that starts with "note:" or holds "warning:". Only one rank gets each.
  virtual void notice(const std::string& /*line*/) {}

  // These three are called on rank 0 alone. `task_advanced` comes after every step or point.
  virtual void task_started(const Progress& /*progress*/) {}
  virtual void task_advanced(const Progress& /*progress*/) {}
  virtual void task_ended() {}

  // These two are asked often, on each rank that has work. A yes on one rank stops them all.

  /// Whether to stop after this step. A run, a sweep, a fit or a search with a folder can then be resumed.
  virtual bool is_stop_due() { return is_interrupted(); }
  /// Whether to give up even the pilots that come before a run's first step, which then throw Interrupted.
  virtual bool is_interrupted() { return false; }
};

/// One that hears nothing and never stops anything.
Listener& no_listener();

} // namespace epifront
