// Chooses the solver's settings from how the model behaves, by pilots on a miniature of the case.
#pragma once

#include "solver/checkpoints/checkpoint.hpp"
#include "solver/land/landscape.hpp"

#include <cmath>

namespace epifront {

/// Unknown numbers are NaN.
struct Calibration {
  SolverSettings settings;
  double error =
      NAN; ///< What a pilot found with these settings or looser ones, as a share of a species' peak.
  double checked_until = NAN; ///< The time that it reached.
  double doubtful_from = NAN; ///< Where the settings do not keep the error small to the end.
  /// Where a resumed run's earlier part had looser settings than its new end needs: the time of that
  /// checkpoint.
  double loose_until = NAN;
  bool is_hard = false; ///< Whether the settings that any model starts with would have given a wrong answer.
  bool has_activator = false;        ///< Whether the model may form patterns.
  bool is_too_fine_to_check = false; ///< Whether those could be much finer than the pilot's cells.

  void save(CheckpointHeader& header) const;
  /// Sets the settings so far against these.
  void restore(const CheckpointHeader& header);

  [[nodiscard]] std::vector<std::string> warnings() const;
  /// Where the pilot saw no trouble, but did not reach the `end`.
  [[nodiscard]] std::optional<std::string> note(double end) const;
};

/// `settings` are the user's. A tolerance or a step that they give stays, and is only checked. `initial` is
/// the starting state. Collective; the chosen settings depend neither on the ranks nor on the output times.
/// Rank 0 asks `is_interrupted` at each of the pilots' steps, and all then throw Interrupted.
Calibration calibrate(const Case& problem, const Landscape& landscape, const Planes& initial,
                      const SolverSettings& settings, const std::function<bool()>& is_interrupted);

} // namespace epifront
