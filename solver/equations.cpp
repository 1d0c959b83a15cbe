#include "solver/equations.hpp"

#include "solver/events.hpp"

#include <numeric>

namespace epifront {

Equations::Equations(const Case& problem)
    : species(problem.model.species), boundaries(problem.boundaries), infected(problem.model.infected()) {
  for (const NamedFormula& total : problem.output.cumulative) {
    Species& counter = species.emplace_back();
    counter.name = total.name;
    counter.nonnegative = false;
    counter.rate = total.formula;
  }
  boundaries.resize(size());
  Rewriter before_events = problem.model.binder();
  Rewriter bind = adjustable_model(problem).binder();
  const int dimension = problem.grid.dimension;
  for (std::size_t s = 0; s < size(); ++s) {
    Species& each = species[s];
    if (s < problem.initial.values.size())
      each.initial = {before_events(problem.initial.values[s].expr), problem.initial.values[s].where};
    each.rate.expr = bind(each.rate.expr);
    rates.push_back(each.rate.expr);
    each.diffusion.expr = dimension > 0 ? bind(each.diffusion.expr) : 0;
    bool moves = !each.diffusion.expr.is(0);
    for (int axis = 0; axis < 2; ++axis) {
      each.advection[axis].expr = axis < dimension ? bind(each.advection[axis].expr) : 0;
      moves = moves || !each.advection[axis].expr.is(0);
    }
    for (Boundary& side : boundaries[s]) {
      side.formula.expr = bind(side.formula.expr);
      moves = moves || side.kind == Boundary::Kind::flux;
    }
    if (moves) moving.push_back(s);
  }
}

std::vector<std::size_t> Equations::all() const {
  std::vector<std::size_t> indices(size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::vector<Expr> all_expressions(const Equations& equations) {
  std::vector<Expr> exprs = equations.rates;
  for (const std::size_t s : equations.moving) {
    const Species& species = equations.species[s];
    exprs.insert(exprs.end(), {species.diffusion.expr, species.advection[0].expr, species.advection[1].expr});
    for (const Boundary& side : equations.boundaries[s])
      exprs.push_back(side.formula.expr);
  }
  return exprs;
}

} // namespace epifront
