#include "solver/methods/stage_programs.hpp"

#include "solver/cells/recipes.hpp"
#include "solver/methods/reaction_block.hpp"
#include "solver/methods/tableau.hpp"

namespace epifront {
namespace {

const Expr step_length = Symbol::scalar(0);

ExprLists stage_recipe(const ExprLists& ingredients) {
  const std::vector<Expr>& rates = ingredients[0];
  const std::vector<Expr>& jacobian = ingredients[1];
  const std::vector<Expr>& time_slopes = ingredients[2];
  const std::vector<Expr>& moves = ingredients[3]; // 1 or 0 for each species.
  const Expr& inside = ingredients[4].front();
  const std::size_t n = rates.size();
  const ReactionBlock block(jacobian, std::vector(n, 1 / (Tableau::gamma * step_length)));

  ExprLists stages;
  for (int stage = 0; stage < Tableau::stages; ++stage) {
    std::vector<Expr> state;
    for (std::size_t s = 0; s < n; ++s) {
      state.emplace_back(Symbol::species(s));
      for (int j = 0; j < stage; ++j)
        state[s] = state[s] + tableau.a[stage][j] * Expr(Symbol::array(j * n + s));
    }
    std::vector<Expr> right_side = Rewriter(Symbol::Kind::species, state)(rates);
    for (std::size_t s = 0; s < n; ++s) {
      if (stage != Tableau::last_stage)
        right_side[s] = right_side[s] + time_slopes[s]; // The last one's weight is 0.
      for (int j = 0; j < stage; ++j)
        right_side[s] = right_side[s] + tableau.c[stage][j] / step_length * Symbol::array(j * n + s);
      right_side[s] = right_side[s] + moves[s] * Symbol::array(stage * n + s);
    }
    for (Expr& increment : stages.emplace_back(block.solve(right_side)))
      increment = select(inside, increment, 0);
  }
  return stages;
}

} // namespace

std::vector<CellProgram> stage_programs(Discretisation& problem) {
  Environment& environment = problem.environment;
  const std::vector<Expr> rates = environment.hoist(problem.equations.rates);
  std::vector<Expr> moves(rates.size());
  for (const std::size_t s : problem.equations.moving)
    moves[s] = 1;
  return programs_from(stage_recipe,
                       {rates,
                        environment.at_step_start(step_jacobian(rates, step_length)),
                        environment.time_slopes(rates),
                        moves,
                        {environment.inside()}},
                       environment);
}

} // namespace epifront
