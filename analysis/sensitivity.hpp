// Sensitivity indices: (dq/dp)(p/q), the percentage by which q moves for one percent of p.
#pragma once

#include "analysis/study.hpp"

namespace epifront {

/// A row for each quantity and a column for each parameter. The quantities are worked out anew beside each
/// parameter's value, so all that depends on it moves too: other parameters, the disease-free state, and
/// conserved totals. An index is NaN where its quantity is 0 or has a kink, or where the parameter varies.
Matrix sensitivity_indices(Study& study, const std::function<Vector()>& quantities);

} // namespace epifront
