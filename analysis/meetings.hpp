// Tells how the branches of a diagram meet, once all of them are known.
#pragma once

#include "analysis/bifurcation.hpp"

namespace epifront {

/// Each branch through a branch point finds it. One that passes straight through keeps it, and the others
/// tell whether it is transcritical or a pitchfork.
void merge_branch_points(const Model& model, const ParameterRange& range, std::vector<Diagram::Row>& rows);

} // namespace epifront
