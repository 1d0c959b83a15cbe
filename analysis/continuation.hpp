// Follows a branch of equilibria as one parameter changes, by pseudo-arclength continuation.
#pragma once

#include "analysis/parameter_range.hpp"
#include "analysis/special_points.hpp"

namespace epifront {

struct Branch {
  std::vector<BranchPoint> points;
  /// Otherwise it was lost at one end, inside the range and with no species vanishing.
  bool is_complete = true;
  /// The values at which a kink changes its stability without turning it.
  std::vector<double> stability_jumps;
};

/// The whole branch through an equilibrium at `value`, with its folds, Hopf points and branch points located.
Branch trace_branch(ParameterRange& range, const Equilibrium& seed, double value);

/// Whether the branch passes through an equilibrium at `value`.
bool passes_through(const Branch& branch, ParameterRange& range, const Equilibrium& equilibrium,
                    double value);

} // namespace epifront
