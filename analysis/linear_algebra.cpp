#include "analysis/linear_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <algorithm>
#include <utility>

namespace epifront {
namespace {

/// Scales rows against columns by powers of two (Parlett & Reinsch), which keeps the eigenvalues and lets
/// the small ones survive beside species of very different size.
void balance(Matrix& matrix) {
  for (bool changed = true; changed;) {
    changed = false;
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
      const double diagonal = std::exchange(matrix(i, i), 0);
      const double column = matrix.col(i).lpNorm<1>();
      const double row = matrix.row(i).lpNorm<1>();
      if (column == 0 || row == 0) { // The diagonal entry is an eigenvalue, whatever stands beside it.
        changed = changed || column + row > 0;
        matrix.row(i).setZero();
        matrix.col(i).setZero();
      } else if (const int exponent = (std::ilogb(row) - std::ilogb(column)) / 2; std::abs(exponent) > 1) {
        matrix.col(i) *= std::ldexp(1.0, exponent);
        matrix.row(i) *= std::ldexp(1.0, -exponent);
        changed = true;
      }
      matrix(i, i) = diagonal;
    }
  }
}

/// The sets of rows that all act on each other. Their blocks hold the eigenvalues, so what stands between
/// them adds no round-off, even the 1e12 that I/(N + 1e-12) has for a slope in an empty group.
std::vector<Indices> irreducible_blocks(const Matrix& matrix) {
  const Eigen::Index count = matrix.rows();
  Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic> reaches = matrix.array() != 0;
  for (Eigen::Index via = 0; via < count; ++via) // Warshall's closure.
    for (Eigen::Index j = 0; j < count; ++j)
      if (reaches(via, j)) reaches.col(j) = reaches.col(j) || reaches.col(via);
  std::vector<Indices> blocks;
  for (Eigen::Index i = 0; i < count; ++i) {
    const auto own = std::ranges::find_if(
        blocks, [&](const Indices& block) { return reaches(i, block[0]) && reaches(block[0], i); });
    (own == blocks.end() ? blocks.emplace_back() : *own).push_back(i);
  }
  return blocks;
}

/// It needs no memory from the heap, which is most of the cost of a small problem.
using SmallMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 7, 7>;

template <class Storage>
void add_eigenvalues(const Matrix& matrix, std::vector<std::complex<double>>& values) {
  const Eigen::EigenSolver<Storage> solver(matrix, /*computeEigenvectors=*/false);
  if (solver.info() != Eigen::Success) throw NoAnswer("the eigenvalues did not converge");
  values.insert(values.end(), solver.eigenvalues().begin(), solver.eigenvalues().end());
}

} // namespace

Vector part(const Vector& vector, const Indices& rows) {
  return vector(rows);
}

Matrix part(const Matrix& matrix, const Indices& rows, const Indices& columns) {
  Matrix block(rows.size(), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j)
    for (std::size_t i = 0; i < rows.size(); ++i)
      block(i, j) = matrix(rows[i], columns[j]);
  return block;
}

void set_part(Vector& vector, const Indices& rows, const Vector& values) {
  for (std::size_t i = 0; i < rows.size(); ++i)
    vector[rows[i]] = values[i];
}

Vector to_vector(const std::vector<double>& values) {
  return Eigen::Map<const Vector>(values.data(), static_cast<Eigen::Index>(values.size()));
}

std::vector<std::complex<double>> eigenvalues(const Matrix& matrix) {
  if (!matrix.allFinite()) throw NoAnswer("the equations have no finite derivative at this state");
  std::vector<std::complex<double>> values;
  for (const Indices& block : irreducible_blocks(matrix)) {
    Matrix balanced = part(matrix, block, block);
    balance(balanced);
    if (balanced.rows() <= SmallMatrix::MaxRowsAtCompileTime)
      add_eigenvalues<SmallMatrix>(balanced, values);
    else
      add_eigenvalues<Matrix>(balanced, values);
  }
  std::ranges::sort(values, std::greater(),
                    [](std::complex<double> z) { return std::pair(z.real(), z.imag()); });
  return values;
}

double spectral_abscissa(const Matrix& matrix) {
  return matrix.rows() == 0 ? -INFINITY : eigenvalues(matrix).front().real();
}

Matrix inverse(const Matrix& matrix) {
  return matrix.partialPivLu().inverse();
}

Vector solve(const Matrix& matrix, const Vector& right_side) {
  return matrix.size() == 0 ? right_side : Vector(matrix.partialPivLu().solve(right_side));
}

LeastSquares least_squares(const Matrix& matrix, const Matrix& right_sides, double threshold) {
  if (matrix.size() == 0) return {Matrix::Zero(matrix.cols(), right_sides.cols()), 0};
  Eigen::CompleteOrthogonalDecomposition<Matrix> decomposition(matrix.rows(), matrix.cols());
  decomposition.setThreshold(threshold).compute(matrix);
  return {decomposition.solve(right_sides), decomposition.rank()};
}

Matrix null_space(const Matrix& matrix) {
  constexpr double rank_threshold = 1e-12;
  constexpr double entry_round_off = 1e-13;
  if (matrix.size() == 0) return Matrix::Identity(matrix.cols(), matrix.cols());
  const Matrix by_rows = row_scales(matrix).asDiagonal() * matrix;
  const Vector columns = row_scales(by_rows.transpose());
  Eigen::FullPivLU<Matrix> decomposition(by_rows * columns.asDiagonal());
  decomposition.setThreshold(rank_threshold);
  if (decomposition.dimensionOfKernel() == 0) return Matrix::Zero(matrix.cols(), 0);
  const Matrix kernel = decomposition.kernel();
  return columns.asDiagonal() *
         kernel.unaryExpr([](double entry) { return std::abs(entry) < entry_round_off ? 0 : entry; });
}

Vector row_scales(const Matrix& matrix) {
  constexpr double least_invertible = 1e-300;
  Vector scales(matrix.rows());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const double largest = matrix.row(i).lpNorm<Eigen::Infinity>();
    scales[i] = largest > least_invertible ? 1 / largest : 1;
  }
  return scales;
}

} // namespace epifront
