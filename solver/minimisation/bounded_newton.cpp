#include "solver/minimisation/bounded_newton.hpp"

#include "solver/minimisation/vectors.hpp"

#include <Eigen/Cholesky>

namespace epifront {
namespace {

using Eigen::VectorXd;

/// A curvature that is singular still gives steps, which do not move along its null space.
Eigen::MatrixXd damped(Eigen::MatrixXd curvature) {
  constexpr double share_of_own = 1e-12;
  constexpr double least = 1e-8;
  curvature.diagonal() = (1 + share_of_own) * curvature.diagonal().array() + least;
  return curvature;
}

class NewtonSearch {
public:
  NewtonSearch(const SmoothFunction& function, const Box& box, LocalModel start, double tolerance)
      : function_(function), box_(box), tolerance_(tolerance), best_(std::move(start)), latest_(best_),
        steering_(best_), vectors_{make_vec(best_.point), make_vec(box.lower), make_vec(box.upper)} {
    const auto size = static_cast<PetscInt>(best_.point.size());
    check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, nullptr, hessian_.out()));
    check(TaoCreate(PETSC_COMM_SELF, tao_.out()));
    check(TaoSetType(tao_, TAOBNTR));
    check(TaoSetSolution(tao_, vectors_[0]));
    check(TaoSetVariableBounds(tao_, vectors_[1], vectors_[2]));
    check(TaoSetObjective(tao_, value_callback, this));
    check(TaoSetGradient(tao_, nullptr, gradient_callback, this));
    check(TaoSetHessian(tao_, hessian_, hessian_, hessian_callback, this));
    check(TaoSetConvergenceTest(tao_, convergence_callback, this));
    // TAO's own choice of a first radius would cost several evaluations.
    set_tao_options(tao_, {{"tao_bnk_init_type", "constant"},
                           {"tao_trust0", "1"},
                           {"tao_bnk_as_type", "none"},
                           {"tao_bnk_pc_type", "none"},
                           {"tao_bnk_ksp_rtol", "1e-12"},
                           {"tao_bnk_max_radius", "4"}});
  }

  LocalModel run() {
    check(TaoSolve(tao_));
    return best_;
  }

private:
  /// The caller's curvature can be singular where the function's is not, so once the value hardly falls the
  /// updated one may also tell.
  [[nodiscard]] bool has_converged() const {
    return best_.expected_fall(box_) < tolerance_ ||
           (last_fall_ < tolerance_ && steering_.expected_fall(box_) < tolerance_);
  }

  /// Near the least value, a few failed steps show that only noise is left.
  [[nodiscard]] bool has_stalled() const {
    constexpr int most_failures = 14;
    constexpr int most_failures_nearby = 3;
    constexpr double nearby_tolerances = 100;
    return failures_ >= most_failures ||
           (failures_ >= most_failures_nearby && best_.expected_fall(box_) < nearby_tolerances * tolerance_);
  }

  /// Far from the least value, the caller's curvature serves best. Near it, what that leaves out slows the
  /// search to a crawl, and BFGS updates make up for it (Fletcher and Xu), with Powell's damping.
  void advance_to(const LocalModel& next) {
    constexpr double large_fall = 0.5;
    constexpr double least_share = 0.2;
    Eigen::MatrixXd curvature = steering_.curvature;
    const VectorXd step = next.point - best_.point;
    const VectorXd expected = curvature * step;
    const double bend = step.dot(expected);
    VectorXd change = next.gradient - best_.gradient;
    if (const double found = step.dot(change); found < least_share * bend)
      change = expected + (1 - least_share) * bend / (bend - found) * (change - expected);
    curvature += change * change.transpose() / step.dot(change) - expected * expected.transpose() / bend;
    const bool is_near = best_.value - next.value < large_fall && curvature.allFinite() &&
                         ++updates_ % updates_between_resets != 0;
    last_fall_ = best_.value - next.value;
    steering_ = best_ = next;
    if (is_near) steering_.curvature = curvature;
  }

  const LocalModel& model_at(Vec vector) {
    const VectorXd point = read_vec(vector);
    if (point == best_.point || has_stalled()) return best_;
    if (point != latest_.point) latest_ = function_.model(point);
    if (!std::isfinite(latest_.value)) failures_ = std::numeric_limits<int>::max();
    if (latest_.value <= best_.value) advance_to(latest_);
    return std::isfinite(latest_.value) ? latest_ : best_;
  }

  static PetscErrorCode value_callback(Tao tao, Vec vector, PetscReal* value, void* context) {
    return guard_callback([&] {
      constexpr double rejected = 1e100; // TAO takes an infinite value for a fault.
      auto& self = *static_cast<NewtonSearch*>(context);
      const VectorXd point = read_vec(vector);
      *value = point == self.best_.point ? self.best_.value
               : self.has_stalled()      ? rejected
                                         : std::fmin(self.function_.value(point), rejected);
      if (!self.has_stalled()) self.failures_ = *value < self.best_.value ? 0 : self.failures_ + 1;
      if (self.has_stalled()) check(TaoSetConvergedReason(tao, TAO_CONVERGED_USER));
    });
  }

  static PetscErrorCode gradient_callback(Tao /*tao*/, Vec vector, Vec gradient, void* context) {
    return guard_callback(
        [&] { write_vec(static_cast<NewtonSearch*>(context)->model_at(vector).gradient, gradient); });
  }

  static PetscErrorCode hessian_callback(Tao /*tao*/, Vec vector, Mat hessian, Mat /*same*/, void* context) {
    return guard_callback([&] {
      auto& self = *static_cast<NewtonSearch*>(context);
      self.model_at(vector);
      const Eigen::MatrixXd curvature = damped(self.steering_.curvature);
      double* array = nullptr;
      check(MatDenseGetArray(hessian, &array));
      std::ranges::copy(curvature.reshaped(), array);
      check(MatDenseRestoreArray(hessian, &array));
      check(MatAssemblyBegin(hessian, MAT_FINAL_ASSEMBLY));
      check(MatAssemblyEnd(hessian, MAT_FINAL_ASSEMBLY));
    });
  }

  static PetscErrorCode convergence_callback(Tao tao, void* context) {
    return guard_callback([&] {
      constexpr int most_tests = 200;
      auto& self = *static_cast<NewtonSearch*>(context);
      if (++self.tests_ > most_tests || self.has_stalled() || self.has_converged())
        check(TaoSetConvergedReason(tao, TAO_CONVERGED_USER));
    });
  }

  const SmoothFunction& function_;
  const Box& box_;
  double tolerance_;
  LocalModel best_;
  LocalModel latest_;
  LocalModel steering_; ///< The best, with the curvature that TAO gets.
  static constexpr int updates_between_resets = 12;
  int updates_ = 0;
  double last_fall_ = INFINITY;
  int failures_ = 0; ///< In a row.
  int tests_ = 0;
  std::array<Owner<Vec, VecDestroy>, 3> vectors_; ///< The point, and its lower and upper bounds.
  Owner<Mat, MatDestroy> hessian_;
  Owner<Tao, TaoDestroy> tao_;
};

} // namespace

VectorXd LocalModel::solve(const VectorXd& right_side, const std::vector<bool>& is_held) const {
  std::vector<Eigen::Index> free;
  for (Eigen::Index k = 0; k < point.size(); ++k)
    if (!is_held[k]) free.push_back(k);
  VectorXd solution = VectorXd::Zero(point.size());
  const VectorXd part = right_side(free);
  solution(free) = damped(curvature(free, free)).ldlt().solve(part).eval();
  return solution;
}

double LocalModel::expected_fall(const Box& box) const {
  std::vector<bool> is_held;
  for (Eigen::Index k = 0; k < point.size(); ++k)
    is_held.push_back(box.blocks(point, k, -gradient[k]));
  return gradient.dot(solve(gradient, is_held)) / 2;
}

LocalModel minimise(const SmoothFunction& function, const Box& box, const VectorXd& start, double tolerance) {
  LocalModel first = function.model(box.clamp(start));
  if (!std::isfinite(first.value) || first.expected_fall(box) < tolerance) return first;
  return NewtonSearch(function, box, std::move(first), tolerance).run();
}

} // namespace epifront
