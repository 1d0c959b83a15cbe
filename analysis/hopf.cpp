#include "analysis/hopf.hpp"

#include <algorithm>

namespace epifront {
namespace {

using ComplexVector = Eigen::VectorXcd;
constexpr std::complex<double> imaginary_unit{0, 1};

/// An exact derivative of the present species' rates, of any order, as a function of as many directions.
/// Each species is measured in its own size.
class MultilinearForm {
public:
  MultilinearForm(const Dynamics& dynamics, const Indices& present, const Vector& state, Vector sizes,
                  std::size_t order)
      : sizes_(std::move(sizes)), tape_(compiled(dynamics, present, state, order)) {
    const Vector& inputs = dynamics.inputs();
    std::ranges::fill(tape_.inputs(), 0);
    std::copy(inputs.begin(), inputs.end(), tape_.inputs().end() - inputs.size());
  }

  /// The sum over each choice of the real or the imaginary part of each direction.
  ComplexVector operator()(const std::vector<ComplexVector>& directions) {
    const Eigen::Index count = sizes_.size();
    ComplexVector sum = ComplexVector::Zero(count);
    Vector values(count);
    for (std::size_t choice = 0; choice < std::size_t{1} << directions.size(); ++choice) {
      std::complex<double> factor = 1;
      for (std::size_t d = 0; d < directions.size(); ++d) {
        const bool is_imaginary = (choice >> d & 1) != 0;
        if (is_imaginary) factor *= imaginary_unit;
        for (Eigen::Index k = 0; k < count; ++k)
          tape_.inputs()[d * count + k] =
              sizes_[k] * (is_imaginary ? directions[d][k].imag() : directions[d][k].real());
      }
      tape_.evaluate({values.data(), static_cast<std::size_t>(count)});
      for (Eigen::Index k = 0; k < count; ++k)
        sum[k] += factor * values[k] / sizes_[k];
    }
    return sum;
  }

private:
  /// f(u + s1 d1 + s2 d2 + ...), differentiated once by each s. Its inputs are the d, the s and the model's.
  static Tape compiled(const Dynamics& dynamics, const Indices& present, const Vector& state,
                       std::size_t order) {
    std::vector<Expr> moved(state.begin(), state.end());
    std::vector<Expr> rates;
    for (std::size_t k = 0; k < present.size(); ++k) {
      rates.push_back(dynamics.model().species[present[k]].rate.expr);
      for (std::size_t d = 0; d < order; ++d)
        moved[present[k]] =
            moved[present[k]] + Expr(Symbol::scalar(d)) * Symbol::array(d * present.size() + k);
    }
    rates = Rewriter(Symbol::Kind::species, moved)(rates);
    std::vector<Symbol> inputs = Symbol::range(Symbol::Kind::array, order * present.size());
    for (std::size_t d = 0; d < order; ++d) {
      rates = derivatives(rates, Symbol::scalar(d));
      inputs.push_back(Symbol::scalar(d));
    }
    inputs.insert(inputs.end(), dynamics.input_symbols().begin(), dynamics.input_symbols().end());
    return {rates, inputs};
  }

  Vector sizes_;
  Tape tape_;
};

/// Solves (shift - matrix) x = right.
ComplexVector solve_shifted(const Matrix& matrix, std::complex<double> shift, const ComplexVector& right) {
  const Eigen::Index count = matrix.rows();
  const Matrix identity = Matrix::Identity(count, count);
  Matrix system(2 * count, 2 * count);
  system << shift.real() * identity - matrix, -shift.imag() * identity, shift.imag() * identity,
      shift.real() * identity - matrix;
  Vector parts(2 * count);
  parts << right.real(), right.imag();
  parts = solve(system, parts);
  ComplexVector result(count);
  result.real() = parts.head(count);
  result.imag() = parts.tail(count);
  return result;
}

/// By inverse iteration, from a vector with no symmetry. It has length 1.
ComplexVector complex_eigenvector(const Matrix& matrix, std::complex<double> eigenvalue) {
  constexpr double shift_share = 1e-8;
  constexpr int iterations = 4;
  ComplexVector vector(matrix.rows());
  for (Eigen::Index k = 0; k < vector.size(); ++k)
    vector[k] = std::polar(1.0, static_cast<double>(k * k));
  for (int iteration = 0; iteration < iterations; ++iteration)
    vector = solve_shifted(matrix, eigenvalue + shift_share * std::abs(eigenvalue), vector).normalized();
  return vector;
}

/// The Jacobian in units of the sizes, with the zero eigenvalues of the conserved totals moved to -`rate`.
/// On the changes that keep the totals, which are all that the rates make, it acts as before.
Matrix regular_jacobian(const Subsystem& whole, const Indices& present, const Vector& state,
                        const Vector& sizes, double rate) {
  Matrix jacobian = sizes.cwiseInverse().asDiagonal() *
                    part(whole.dynamics().jacobian(state), present, present) * sizes.asDiagonal();
  if (whole.conserved().rows() == 0) return jacobian;
  Matrix totals(whole.conserved().rows(), present.size());
  for (std::size_t k = 0; k < present.size(); ++k)
    totals.col(k) =
        sizes[k] * whole.conserved().col(std::ranges::find(whole.free(), present[k]) - whole.free().begin());
  totals = row_scales(totals).asDiagonal() * totals;
  return jacobian - rate * least_squares(totals, totals).solution;
}

/// l1 = Re <p, C(q, q, q*) - 2 B(q, J^-1 B(q, q*)) + B(q*, (2iw - J)^-1 B(q, q))> / 2w, where B and C are the
/// second and third derivatives, J q = iw q, and p is the left eigenvector with <p, q> = 1.
double first_lyapunov(const Subsystem& whole, const Indices& present, const Vector& state,
                      std::complex<double> eigenvalue) {
  // The Hopf point itself is known to about 1e-9.
  constexpr double least_share_of_the_terms = 1e-6;
  constexpr double least_share_of_the_frequency = 1e-8;
  const Dynamics& dynamics = whole.dynamics();
  const double frequency = eigenvalue.imag();
  Vector sizes = part(state, present).cwiseAbs();
  for (std::size_t k = 0; k < present.size(); ++k)
    if (!dynamics.model().species[present[k]].nonnegative) sizes[k] = std::max(sizes[k], 1.0);
  const Matrix jacobian = regular_jacobian(whole, present, state, sizes, frequency);
  const ComplexVector q = complex_eigenvector(jacobian, eigenvalue);
  const ComplexVector mirror = q.conjugate();
  const ComplexVector p = complex_eigenvector(jacobian.transpose(), std::conj(eigenvalue));
  MultilinearForm second(dynamics, present, state, sizes, 2);
  MultilinearForm third(dynamics, present, state, sizes, 3);
  const ComplexVector mean_shift = solve_shifted(jacobian, 0, second({q, mirror}));
  const ComplexVector overtone = solve_shifted(jacobian, 2 * frequency * imaginary_unit, second({q, q}));
  const auto projected = [&](const ComplexVector& vector) { return p.dot(vector) / p.dot(q); };
  const std::array terms{projected(third({q, q, mirror})), 2.0 * projected(second({q, mean_shift})),
                         projected(second({mirror, overtone}))};
  const double sum = (terms[0] + terms[1] + terms[2]).real();
  const double doubt =
      least_share_of_the_terms * (std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2])) +
      least_share_of_the_frequency * frequency;
  if (!std::isfinite(sum)) return NAN;
  if (std::abs(sum) <= doubt) return 0;
  return sum / (2 * frequency * sizes.cwiseProduct(q.cwiseAbs()).squaredNorm());
}

bool has_other_growth(const Subsystem& whole, const Vector& state, std::complex<double> eigenvalue) {
  constexpr double same_within = 1e-6;
  const double round_off = round_off_at(whole.dynamics(), state);
  return std::ranges::any_of(whole.spectrum(state), [&](std::complex<double> z) {
    return z.real() > round_off && z.imag() >= 0 &&
           std::abs(z - eigenvalue) > same_within * std::abs(eigenvalue);
  });
}

} // namespace

HopfCycles hopf_cycles(const Subsystem& whole, const Indices& present, const Vector& state,
                       std::complex<double> eigenvalue, ParameterSide growing) {
  eigenvalue.imag(std::abs(eigenvalue.imag()));
  const double lyapunov = first_lyapunov(whole, present, state, eigenvalue);
  if (lyapunov < 0)
    return {.criticality = HopfCycles::Criticality::supercritical,
            .lyapunov = lyapunov,
            .side = growing,
            .are_stable = !has_other_growth(whole, state, eigenvalue)};
  if (lyapunov > 0)
    return {.criticality = HopfCycles::Criticality::subcritical,
            .lyapunov = lyapunov,
            .side = growing == ParameterSide::above ? ParameterSide::below : ParameterSide::above};
  return {.lyapunov = lyapunov};
}

} // namespace epifront
