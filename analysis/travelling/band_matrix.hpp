// A linear system whose entries all lie near the diagonal.
#pragma once

#include "analysis/linear_algebra.hpp"

namespace epifront::travelling {

using Index = Eigen::Index;

class BandMatrix {
public:
  /// All zero. No entry may be further than `reach` from the diagonal.
  BandMatrix(Index size, Index reach);

  double& operator()(Index row, Index column) { return entries_[offset(row, column)]; }

  /// Scales the rows, and eliminates with partial pivoting, which uses the matrix up. The solution of a
  /// singular system is not finite.
  Vector solve(Vector right_side) &&;

private:
  /// Each row has room for another `reach` entries on its right, which exchanges of rows fill.
  [[nodiscard]] Index offset(Index row, Index column) const { return 3 * reach_ * row + reach_ + column; }
  /// The columns from `first` to `last` of a row.
  Eigen::Map<Vector> stretch(Index row, Index first, Index last) {
    return {&entries_[offset(row, first)], last - first + 1};
  }
  void eliminate(Index column, Vector& right_side);

  Index size_;
  Index reach_;
  std::vector<double> entries_;
  std::vector<Index> ends_; ///< The last column of each row that may be other than zero.
};

} // namespace epifront::travelling
