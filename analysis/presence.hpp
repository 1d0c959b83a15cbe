// The sets of species that can be present at an equilibrium while the others are absent.
#pragma once

#include "analysis/dynamics.hpp"

namespace epifront {

struct PresentSets {
  std::vector<Indices> sets;
  /// Otherwise there are too many, and these are the main ones: the healthy species of the start with each
  /// infection alone, and with all of them.
  bool is_every_set = true;
};

/// The sets that feed nothing outside themselves and can hold the conserved totals of the start. If the model
/// has infected species, each set has some.
PresentSets present_sets(const Dynamics& dynamics, const Vector& start);

/// The share of its usual work that a search spends on a model: 1, or less for one with many species.
double search_effort(const Dynamics& dynamics);

} // namespace epifront
