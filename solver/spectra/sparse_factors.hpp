// The LU factors of a sparse matrix whose rows are spread over ranks. Collective throughout.
//
// Pivots stay on the diagonal. For a matrix whose inverse has no negative entry, even the smallest entries of
// a solution then keep their digits, as the far tail of an eigenfunction must.
#pragma once

#include "parallel/petsc.hpp"
#include "parallel/ranks.hpp"
#include "solver/orientation.hpp"

#include <petscksp.h>

namespace epifront {

/// Incomplete factors, with GMRES, cost far less for the matrix of a time step. They keep no tail's digits.
enum class Factors : std::uint8_t { complete, incomplete };

class SparseFactors {
public:
  /// This rank has `rows` rows, which follow those of the ranks before it. None has over `most_in_a_row`
  /// entries.
  SparseFactors(const Ranks& ranks, std::size_t rows, int most_in_a_row, Factors kind);

  /// The global number of this rank's first row.
  [[nodiscard]] std::int64_t first_row() const { return first_row_; }

  /// Begins another matrix, which must have the pattern of the first.
  void clear();
  /// Adds to an entry of one of this rank's rows, by global numbers. Not collective.
  void add(std::int64_t row, std::int64_t column, double value);
  /// Throws RunError where the memory does not suffice. A singular matrix gives solutions that are not
  /// finite.
  void factor();
  /// In place, on this rank's rows. The values are NaN where that fails.
  void solve(std::span<double> values, Orientation orientation);

private:
  void choose_package(const Ranks& ranks, PetscInt rows);
  void choose_iterations();

  Owner<Mat, MatDestroy> matrix_;
  Owner<Vec, VecDestroy> right_side_;
  Owner<Vec, VecDestroy> solution_;
  Owner<KSP, KSPDestroy> solver_;
  std::int64_t first_row_ = 0;
  bool is_singular_ = false;
  bool has_pattern_ = false;
  std::string package_; ///< That makes complete factors.
};

/// Copies between a Vec and this rank's values.
void copy_to_vec(std::span<const double> values, Vec vector);
void copy_from_vec(Vec vector, std::span<double> values);

} // namespace epifront
