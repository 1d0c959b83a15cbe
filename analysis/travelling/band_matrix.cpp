#include "analysis/travelling/band_matrix.hpp"

#include <algorithm>

namespace epifront::travelling {

BandMatrix::BandMatrix(Index size, Index reach)
    : size_(size), reach_(reach), entries_(size * (3 * reach + 1)), ends_(size) {}

void BandMatrix::eliminate(Index column, Vector& right_side) {
  BandMatrix& self = *this;
  const Index last_row = std::min(column + reach_, size_ - 1);
  Index pivot = column;
  for (Index row = column + 1; row <= last_row; ++row)
    if (std::abs(self(row, column)) > std::abs(self(pivot, column))) pivot = row;
  if (pivot != column) {
    const Index end = std::max(ends_[pivot], ends_[column]);
    stretch(pivot, column, end).swap(stretch(column, column, end));
    std::swap(ends_[pivot], ends_[column]);
    std::swap(right_side[pivot], right_side[column]);
  }
  const Index end = ends_[column];
  for (Index row = column + 1; row <= last_row; ++row) {
    if (self(row, column) == 0) continue;
    const double factor = self(row, column) / self(column, column);
    stretch(row, column, end) -= factor * stretch(column, column, end);
    right_side[row] -= factor * right_side[column];
    ends_[row] = std::max(ends_[row], end);
  }
}

Vector BandMatrix::solve(Vector right_side) && {
  BandMatrix& self = *this;
  for (Index row = 0; row < size_; ++row) {
    Index& end = ends_[row] = std::min(row + reach_, size_ - 1);
    while (end > row && self(row, end) == 0)
      --end;
    Eigen::Map<Vector> entries = stretch(row, std::max<Index>(row - reach_, 0), end);
    const double scale = 1 / entries.lpNorm<Eigen::Infinity>();
    entries *= scale;
    right_side[row] *= scale;
  }
  for (Index column = 0; column < size_; ++column)
    eliminate(column, right_side);
  for (Index row = size_ - 1; row >= 0; --row) {
    for (Index column = row + 1; column <= ends_[row]; ++column)
      right_side[row] -= self(row, column) * right_side[column];
    right_side[row] /= self(row, row);
  }
  return right_side;
}

} // namespace epifront::travelling
