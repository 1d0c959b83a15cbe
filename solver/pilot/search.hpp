// Tries ever more careful solver settings in pilots, until one keeps the error in the answer small.
#pragma once

#include "solver/pilot/pilot.hpp"

namespace epifront {

/// As a share of a species' peak. A result with a larger error gets a warning.
constexpr double doubtful_error = 0.02;

/// Some settings of the factored method, and what a pilot made of them.
struct Trial {
  double rtol = 0;
  bool follows_troughs = false;
  PilotResult result;

  [[nodiscard]] bool has_estimate() const {
    return result.end == PilotResult::End::finished || result.end == PilotResult::End::cut_short;
  }
  [[nodiscard]] bool is_within(double error) const {
    return has_estimate() && result.projected_error <= error;
  }
};

/// It works on the calling rank alone. A tolerance or a step that the user gave stays, and is only checked.
class SettingsSearch {
public:
  SettingsSearch(int dimension, const SolverSettings& settings, IsInterrupted is_interrupted);

  /// The trial whose settings the run should have. A second search, on finer cells, goes on from the first
  /// one's.
  Trial search(const Miniature& miniature);
  /// The user's settings, changed as far as the trial asks.
  [[nodiscard]] SolverSettings settings_for(const Trial& trial) const;

  /// Whether the settings that any model starts with gave a wrong answer, and not only a rough one.
  [[nodiscard]] bool is_hard() const { return is_hard_; }
  [[nodiscard]] bool saw_activator() const { return has_activator_; }

private:
  enum class Troughs : std::uint8_t { ignored, followed };
  Trial attempt(const Miniature& miniature, double rtol, Troughs troughs);
  Trial tighten(const Miniature& miniature, double rtol);
  [[nodiscard]] double next_rtol(const Trial& trial) const;

  int dimension_;
  SolverSettings settings_;
  IsInterrupted is_interrupted_;
  double rtol_ratio_; ///< From the factored method's tolerance to that of the user's method.
  // As tolerances of the factored method.
  double default_rtol_;
  double own_rtol_;
  Trial chosen_;
  double work_left_;
  bool is_hard_ = false;
  bool has_activator_ = false;
};

} // namespace epifront
