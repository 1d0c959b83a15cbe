// An expression as the sum of its terms.
#pragma once

#include "models/expression.hpp"

namespace epifront {

/// Terms that add up to `expr`, with products multiplied out as far as that stays small.
std::vector<Expr> additive_terms(const Expr& expr);

} // namespace epifront
