// Latin hypercube samples, and partial rank correlations of what they give.
#pragma once

#include "analysis/linear_algebra.hpp"

#include <cstdint>

namespace epifront {

/// Random bits as a number from 0 up to 1.
inline double unit_number(std::uint64_t bits) {
  return static_cast<double>(bits >> 11) * 0x1p-53;
}

/// A row for each sample, in the unit cube. A seed gives the same samples on every machine.
Matrix latin_hypercube(std::size_t samples, std::size_t dimensions, std::uint64_t seed);

/// Of the output with each column of the inputs, over the rows where the output is a number.
/// NaN where there are too few rows, or where nothing of the output is left to explain.
Vector partial_rank_correlations(const Matrix& inputs, const Vector& output);

} // namespace epifront
