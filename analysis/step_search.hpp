// Finds the folds, Hopf points and branch points within one step of a continuation.
#pragma once

#include "analysis/branch_curve.hpp"
#include "analysis/continuation.hpp"

namespace epifront {

/// Adds those between two nodes to the branch, whose last point is the first node.
void add_special_points(BranchCurve& curve, const ParameterRange& range, const CurveNode& from,
                        const CurveNode& to, Branch& branch);

} // namespace epifront
