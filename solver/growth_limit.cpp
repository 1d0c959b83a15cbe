#include "solver/growth_limit.hpp"

#include "solver/reaction_block.hpp"

namespace epifront {
namespace {

/// Scalar 0 is the highest growth rate allowed, and scalar 1 + k is rtol/atol of the k-th infected species.
std::vector<Expr> margin(Discretisation& problem) {
  const std::vector<std::size_t>& infected = problem.equations.infected;
  if (infected.empty()) return {};
  const ReactionBlock block(finite_jacobian(problem.environment.hoist(problem.equations.rates), infected),
                            Symbol::scalar(0));
  std::optional<Expr> least;
  for (const Expr& pivot : block.pivots())
    least = least ? Expr::make(Op::min, {*least, pivot}) : pivot;
  Expr visibility = 0;
  for (std::size_t k = 0; k < infected.size(); ++k)
    visibility = visibility + Symbol::scalar(1 + k) * Expr::make(Op::abs, {Symbol::species(infected[k])});
  return {select(visibility * Expr::make(Op::less, {visibility, 0.5}), least.value_or(0), 0)};
}

} // namespace

GrowthLimit::GrowthLimit(Discretisation& problem)
    : problem_(problem), margin_(problem.environment, margin(problem)), row_(1, problem.domain.columns(), 1) {
}

bool GrowthLimit::is_exceeded(double h, std::int64_t number) {
  if (problem_.equations.infected.empty()) return false;
  // About the step that error control would choose for pure growth, with room to spare. Beyond h sigma = 0.35
  // the factored step lets ripples along a 2-D front run ahead of it.
  const Tolerance& tolerance = problem_.tolerance;
  std::vector<double> scalars{std::min(0.3, 5 * std::cbrt(tolerance.rtol())) / h};
  for (const std::size_t s : problem_.equations.infected)
    scalars.push_back(tolerance.rtol() / tolerance.atol(s));
  margin_.prepare(scalars);
  bool exceeded = false;
  for (int j = 0; j < problem_.domain.rows() && !exceeded; ++j) {
    if (problem_.domain.grid().axes[1].cells >= 128 &&
        (problem_.domain.extent(1).first + j + number) % 4 != 0)
      continue;
    margin_.run(&problem_.state, j, row_, 0);
    exceeded = std::ranges::count_if(row_.cells(0, 0), [](double value) { return value < 0; }) > 0;
  }
  return problem_.domain.ranks().any(exceeded);
}

} // namespace epifront
