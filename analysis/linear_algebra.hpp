// Small dense matrices. Eigen's decompositions are slow to compile, so they are instantiated once, here.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <stdexcept>
#include <vector>

namespace epifront {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using Indices = std::vector<std::size_t>;

/// The analysis has no answer for this model or these parameters; the message says why.
struct NoAnswer : std::runtime_error {
  using runtime_error::runtime_error;
};

Vector part(const Vector& vector, const Indices& rows);
Matrix part(const Matrix& matrix, const Indices& rows, const Indices& columns);
void set_part(Vector& vector, const Indices& rows, const Vector& values);
Vector to_vector(const std::vector<double>& values);

/// By falling real part. Throws NoAnswer unless the matrix is finite.
std::vector<std::complex<double>> eigenvalues(const Matrix& matrix);

/// The largest real part of the eigenvalues.
double spectral_abscissa(const Matrix& matrix);

Matrix inverse(const Matrix& matrix);
Vector solve(const Matrix& matrix, const Vector& right_side);

struct LeastSquares {
  Matrix solution; ///< The shortest, where there are many.
  Eigen::Index rank = 0;
};
/// A pivot below this share of the largest counts as 0.
constexpr double default_rank_threshold = 1e-13;
LeastSquares least_squares(const Matrix& matrix, const Matrix& right_sides,
                           double threshold = default_rank_threshold);

/// Columns that span the vectors v with matrix v = 0. Rows and columns may differ widely in scale.
/// Each column has a row in which all the others are 0.
Matrix null_space(const Matrix& matrix);

/// The reciprocal of each row's largest magnitude, and 1 for a row of zeros.
Vector row_scales(const Matrix& matrix);

} // namespace epifront
