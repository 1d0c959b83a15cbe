#include "analysis/floquet.hpp"

namespace epifront {
namespace {

/// A product of square matrices, as exp(logarithm) times a matrix of moderate size. A season can multiply an
/// infection by more than a double holds.
class ScaledProduct {
public:
  explicit ScaledProduct(Eigen::Index size)
      : matrix_(Matrix::Identity(size, size)), power_(size, size), term_(size, size), spare_(size, size) {}

  void multiply_by(const Matrix& factor) {
    multiply(factor, matrix_, spare_);
    matrix_.swap(spare_);
    logarithm_ += normalise(matrix_);
  }

  /// By scaling and squaring. With the diagonal lifted to 0, no term of the series is negative where the
  /// species only feed each other, so that even the smallest entries keep their digits. `exponent` is used
  /// up.
  void multiply_by_exponential(Matrix& exponent) {
    constexpr double largest_for_series = 0.5;
    constexpr double round_off = 1e-17;
    const double lowest = exponent.diagonal().minCoeff();
    exponent.diagonal().array() -= lowest;
    double size = exponent.cwiseAbs().colwise().sum().maxCoeff();
    if (!std::isfinite(size))
      throw NoAnswer("the equations have no finite derivative at the disease-free state");
    const int squarings = size > largest_for_series ? std::ilogb(size / largest_for_series) + 1 : 0;
    exponent *= std::ldexp(1.0, -squarings);
    size = std::ldexp(size, -squarings);
    power_ = term_ = exponent;
    power_.diagonal().array() += 1;
    double bound = size;
    for (int order = 2; (bound *= size / order) > round_off; ++order) {
      multiply(exponent, term_, spare_);
      term_ = spare_ * (1.0 / order);
      power_ += term_;
    }
    double scale = std::ldexp(lowest, -squarings);
    for (int k = 0; k < squarings; ++k) {
      multiply(power_, power_, spare_);
      power_.swap(spare_);
      scale = 2 * scale + normalise(power_);
    }
    logarithm_ += scale;
    multiply_by(power_);
  }

  [[nodiscard]] double log_spectral_radius() const {
    double radius = 0;
    for (const std::complex<double> value : eigenvalues(matrix_))
      radius = std::max(radius, std::abs(value));
    return logarithm_ + std::log(radius);
  }

private:
  /// For a few species, Eigen's product of dynamic matrices costs several times its arithmetic.
  static void multiply(const Matrix& left, const Matrix& right, Matrix& result) {
    const Eigen::Index size = left.rows();
    for (Eigen::Index j = 0; j < size; ++j) {
      for (Eigen::Index i = 0; i < size; ++i) {
        double sum = 0;
        for (Eigen::Index k = 0; k < size; ++k)
          sum += left(i, k) * right(k, j);
        result(i, j) = sum;
      }
    }
  }

  /// Divides by a power of two, and returns its logarithm.
  static double normalise(Matrix& matrix) {
    const double largest = matrix.cwiseAbs().maxCoeff();
    const int exponent = std::isnormal(largest) ? std::ilogb(largest) : 0;
    if (exponent != 0) matrix *= std::ldexp(1.0, -exponent);
    return exponent * std::numbers::ln2;
  }

  Matrix matrix_;
  double logarithm_ = 0;
  Matrix power_;
  Matrix term_;
  Matrix spare_;
};

LinearMoment weighted_sum(double a, const LinearMoment& first, double b, const LinearMoment& second) {
  return {.jacobian = a * first.jacobian + b * second.jacobian,
          .births = a * first.births + b * second.births,
          .movement = a * first.movement + b * second.movement};
}

} // namespace

void LinearCycle::add_step(double length, const LinearMoment& first, const LinearMoment& second) {
  const double nearer = length * (0.25 + std::numbers::sqrt3 / 6);
  const double further = length * (0.25 - std::numbers::sqrt3 / 6);
  factors_.push_back({.exponent = weighted_sum(nearer, first, further, second), .jump = {}});
  factors_.push_back({.exponent = weighted_sum(further, first, nearer, second), .jump = {}});
  period_ += length;
}

void LinearCycle::add_jump(const Matrix& jump) {
  factors_.push_back({.exponent = {}, .jump = jump});
}

double LinearCycle::growth(double birth_share, const Decay& tail) const {
  const Factor& first = factors_.at(0);
  const Eigen::Index size = std::max(first.jump.rows(), first.exponent.jacobian.rows());
  ScaledProduct monodromy(size);
  Matrix exponent(size, size);
  for (const auto& [moment, jump] : factors_) {
    if (jump.size() > 0) {
      monodromy.multiply_by(jump);
      continue;
    }
    exponent = (moment.jacobian - moment.births) + birth_share * moment.births;
    for (Eigen::Index s = 0; s < size; ++s)
      exponent(s, s) += moment.movement(s, 0) * (tail[0] * tail[0] + tail[1] * tail[1]) +
                        moment.movement(s, 1) * tail[0] + moment.movement(s, 2) * tail[1];
    monodromy.multiply_by_exponential(exponent);
  }
  return monodromy.log_spectral_radius() / period_;
}

} // namespace epifront
