// Minimises a function of a few variables within bounds, by TAO's Newton method with a trust region.
#pragma once

#include <Eigen/Core>
#include <functional>

namespace epifront {

struct Box {
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

  [[nodiscard]] Eigen::VectorXd clamp(const Eigen::VectorXd& point) const {
    return point.cwiseMax(lower).cwiseMin(upper);
  }
  /// Whether variable k is on a bound that a move in this direction would cross.
  [[nodiscard]] bool blocks(const Eigen::VectorXd& point, Eigen::Index k, double direction) const {
    return direction < 0 ? point[k] <= lower[k] : direction > 0 && point[k] >= upper[k];
  }
};

/// A function about one point.
struct LocalModel {
  Eigen::VectorXd point;
  double value = INFINITY; ///< Infinite where the function cannot be worked out.
  Eigen::VectorXd gradient = {};
  Eigen::MatrixXd curvature = {}; ///< Positive semi-definite. It need only approximate the Hessian.

  /// Solves curvature x = right side for the variables that are not held, with a trace of damping.
  [[nodiscard]] Eigen::VectorXd solve(const Eigen::VectorXd& right_side,
                                      const std::vector<bool>& is_held) const;
  /// How far the value would fall in a whole Newton step of the variables that their bounds do not hold.
  [[nodiscard]] double expected_fall(const Box& box) const;
};

struct SmoothFunction {
  std::function<double(const Eigen::VectorXd&)> value;
  std::function<LocalModel(const Eigen::VectorXd&)> model;
};

/// The best point that it finds on this process alone. It ends once the expected fall is below `tolerance`,
/// or once steps keep failing, as they do at the function's own noise. The variables should have a scale of
/// about 1.
LocalModel minimise(const SmoothFunction& function, const Box& box, const Eigen::VectorXd& start,
                    double tolerance);

} // namespace epifront
