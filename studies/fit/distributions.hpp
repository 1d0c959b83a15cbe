// Quantiles of the distributions that a fit tests against.
#pragma once

namespace epifront {

/// Each gives the value that is exceeded with this chance.
double student_quantile(double degrees, double chance);
double chi_squared_quantile(double degrees, double chance);

} // namespace epifront
