// The best point, and what the information there says.
#pragma once

#include "studies/fit/workshop.hpp"

namespace epifront {

struct BestFit {
  /// Collective. `optima` are the ends of all searches, of which one has a finite cost.
  BestFit(Workshop& workshop, std::vector<LocalModel> optima);

  std::vector<LocalModel> optima;
  LocalModel best;
  Vector values; ///< The model's, for each reading.
  Score score;
  Matrix correlations;
  /// For each observation, its rows less the share of the unknowns that they go to fix.
  Vector degrees_of_freedom;
  /// Twice the rise of the cost at the ends of a 95% interval.
  double threshold = 0;
  std::vector<bool> is_idle;    ///< For each unknown, whether it leaves the likelihood as it is,
  std::vector<bool> has_effect; ///< and whether it changes any reading at all.
  /// For each unknown, the others that can make up for it exactly.
  std::vector<Indices> stand_ins;
};

/// From each start, roughly. Collective; throws the first start's Error if no run succeeds.
std::vector<LocalModel> search_from(const std::vector<Vector>& starts, Workshop& workshop);
/// Takes the best of them the rest of the way. Unknowns whose scales were only guessed get those that it
/// shows, so the coordinates of all optima change. Collective.
void settle_best(std::vector<LocalModel>& optima, Workshop& workshop);

} // namespace epifront
