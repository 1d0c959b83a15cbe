#include "solver/minimisation/bounded_descent.hpp"

#include "solver/minimisation/vectors.hpp"

namespace epifront {
namespace {

class QuasiNewtonSearch {
public:
  QuasiNewtonSearch(const Descent& descent, const Box& box, LocalModel start)
      : descent_(descent), box_(box), result_{std::move(start)} {}

  /// TAO gives up where a line search fails. With its memory cleared it can often go on.
  DescentResult run() && {
    while (!is_over()) {
      const double before = result_.best.value;
      const bool has_fair_chance = 2 * evaluations_ <= descent_.most_evaluations;
      solve();
      if ((has_fair_chance || !is_over()) && before - result_.best.value < descent_.least_gain)
        result_.has_settled = true;
    }
    return std::move(result_);
  }

private:
  [[nodiscard]] bool is_over() const {
    return result_.has_settled || evaluations_ >= descent_.most_evaluations;
  }

  void solve() {
    // TAO's first step is 2 |value|/|gradient|, so the value that it sees is the fall that is hoped for.
    constexpr double first_step = 0.1;
    constexpr Eigen::Index many_variables = 20'000; // For whom a long memory takes too much room.
    constexpr double short_move = 1e-6;
    const LocalModel& best = result_.best;
    const double free_slope =
        (box_.clamp(best.point - short_move * best.gradient) - best.point).norm() / short_move;
    offset_ = best.value - first_step * free_slope / 2;
    const std::array vectors{make_vec(best.point), make_vec(box_.lower), make_vec(box_.upper)};
    Owner<Tao, TaoDestroy> tao;
    check(TaoCreate(PETSC_COMM_SELF, tao.out()));
    check(TaoSetType(tao, TAOBQNLS));
    check(TaoSetSolution(tao, vectors[0]));
    check(TaoSetVariableBounds(tao, vectors[1], vectors[2]));
    check(TaoSetObjectiveAndGradient(tao, nullptr, function_callback, this));
    check(TaoSetConvergenceTest(tao, convergence_callback, this));
    set_tao_options(tao, {{"tao_bqnls_mat_lmvm_hist_size", best.point.size() > many_variables ? "5" : "25"}});
    values_.clear();
    check(TaoSolve(tao));
  }

  /// A point that cannot be worked out looks like a wall: higher than the best, and rising away from it.
  LocalModel model_at(const Eigen::VectorXd& point) {
    constexpr double height_of_wall = 10; // In falls that the gradient promised.
    LocalModel& best = result_.best;
    if (point == best.point) return best;
    LocalModel model;
    if (!is_over()) model = descent_.function(point);
    ++evaluations_;
    if (model.value < best.value) best = model;
    if (std::isfinite(model.value)) return model;
    const Eigen::VectorXd step = point - best.point;
    const double rise = height_of_wall * std::abs(best.gradient.dot(step));
    return {.point = point, .value = best.value + rise, .gradient = 2 * rise / step.squaredNorm() * step};
  }

  static PetscErrorCode function_callback(Tao /*tao*/, Vec vector, PetscReal* value, Vec gradient,
                                          void* context) {
    return guard_callback([&] {
      auto& self = *static_cast<QuasiNewtonSearch*>(context);
      const LocalModel model = self.model_at(read_vec(vector));
      *value = model.value - self.offset_;
      write_vec(model.gradient, gradient);
    });
  }

  static PetscErrorCode convergence_callback(Tao tao, void* context) {
    return guard_callback([&] {
      constexpr std::size_t iterations_judged = 4;
      constexpr double least_curvature = 1e-6;
      auto& self = *static_cast<QuasiNewtonSearch*>(context);
      const LocalModel& best = self.result_.best;
      std::vector<double>& values = self.values_;
      values.push_back(best.value);
      self.result_.has_settled =
          (self.box_.clamp(best.point - best.gradient) - best.point).squaredNorm() <
              least_curvature * self.descent_.least_gain ||
          (values.size() > iterations_judged &&
           values[values.size() - 1 - iterations_judged] - best.value < self.descent_.least_gain);
      if (self.is_over()) check(TaoSetConvergedReason(tao, TAO_CONVERGED_USER));
    });
  }

  const Descent& descent_;
  const Box& box_;
  DescentResult result_;
  double offset_ = 0;
  std::vector<double> values_; ///< The best, after each iteration.
  int evaluations_ = 0;
};

} // namespace

DescentResult descend(const Descent& descent, const Box& box, LocalModel start) {
  return QuasiNewtonSearch(descent, box, std::move(start)).run();
}

} // namespace epifront
