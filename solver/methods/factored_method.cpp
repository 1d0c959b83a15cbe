// FactoredStep as a TS type.
#include "solver/failures/instability_watch.hpp"
#include "solver/methods/factored_step.hpp"
#include "solver/methods/methods.hpp"
#include "solver/methods/petsc_internals.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

class FactoredMethod : public Method, private OwnSteps {
public:
  FactoredMethod(TS ts, Discretisation& problem)
      : OwnSteps(Tableau::order, Tableau::stages), problem_(problem), step_(problem) {
    set_own_type(ts, factored_type, *this);
    // The state lives in padded rows, which no Vec describes. TS only needs one to exist.
    check(VecCreateMPI(problem.domain.ranks().comm(), 0, 0, empty_.out()));
    check(TSSetSolution(ts, empty_));
  }

  void take_state() override { watch_.forget(); }

private:
  double attempt(double t, double h) override { return step_.attempt(t, h); }

  void accept(double t, double h) override {
    if (problem_.is_step_fixed && !problem_.replays_steps) require_stability(t, h);
    step_.accept();
  }

  void require_stability(double t, double h) {
    if (const auto species = watch_.observe(step_.spreads(), problem_.tolerance))
      throw RunError(
          fmt::format("the fixed step is unstable at t = {:.9g}: its error in {} keeps growing. "
                      "Make solver.dt shorter than {:.6g}, or leave it out so that the step adapts",
                      t, problem_.equations.species[*species].name, h),
          t);
  }

  Discretisation& problem_;
  FactoredStep step_;
  InstabilityWatch watch_;
  Owner<Vec, VecDestroy> empty_;
};

} // namespace

std::unique_ptr<Method> make_factored_method(TS ts, Discretisation& problem) {
  return std::make_unique<FactoredMethod>(ts, problem);
}

} // namespace epifront
