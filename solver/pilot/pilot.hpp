// Measures the error that some solver settings leave in the answer, and not only in one step.
//
// Two runs of a miniature go side by side: one with the settings, and a twin that takes at least two steps
// for each of its steps. Whatever the model does to the errors of the steps, it does to their difference.
#pragma once

#include "solver/pilot/miniature.hpp"

namespace epifront {

struct PilotResult {
  enum class End : std::uint8_t {
    finished,
    cut_short, ///< Its work ran out.
    diverged,  ///< The runs came so far apart that the rest would tell nothing.
    failed,    ///< One of them could not go on.
  };
  End end = End::finished;
  double reached = 0; ///< The time up to which it ran.
  /// The largest difference in any cell, as a share of that species' peak.
  double error = 0;
  /// What the error would be at the case's end, if it went on growing as it did of late.
  double projected_error = 0;
  double sound_until = 0; ///< The time up to which the runs could hardly be told apart.
  double work = 0;
  bool has_activator = false; ///< Whether a species promoted its own growth, as patterns and cycles need.
};

/// Work counts one species in one cell for one step. These limits stand in for the clock, which would make
/// the result depend on the machine.
struct PilotLimits {
  double most_work = 0;
  /// It also ends after this much, if the projected error is then within `harmless_error`.
  double routine_work = 0;
  double harmless_error = 0;
};

/// Says whether the caller has given up.
using IsInterrupted = std::function<bool()>;

/// Runs on the calling rank alone. Throws Interrupted.
PilotResult run_pilot(const Miniature& miniature, const SolverSettings& settings, const PilotLimits& limits,
                      const IsInterrupted& is_interrupted);

} // namespace epifront
