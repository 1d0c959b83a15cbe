// Compares expressions with themselves a period further on, at many places, times and states.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

/// A value of `variable` at which an expression differs from its value a `period` further on, if there is
/// one. `variable` is the time or a coordinate, and `exprs` have the parameters' values in them. It looks at
/// the case's span and at the same length again after it, and in time also far beyond.
std::optional<double> first_mismatch(const Case& problem, const std::vector<Expr>& exprs, Symbol variable,
                                     double period);

/// The k-th of some numbers that spread evenly over [0, 1). Each `stream` is another such sequence.
double spread_share(std::size_t k, std::size_t stream);

} // namespace epifront
