#include "solver/cells/equations.hpp"

#include "models/roots.hpp"
#include "solver/cells/events.hpp"

#include <cmath>
#include <numeric>

namespace epifront {
namespace {

/// A layer must be a few tolerances thick, or the errors that steps may make would carry the state out of it.
/// A fixed step cannot shorten to find a layer, which must then take a whole step to cross.
LayerThickness layers_for(const Case& problem, const SolverSettings& settings) {
  constexpr double direct_tolerances = 20;
  constexpr double most_direct_share = 0.1; // Of the root of rtol.
  constexpr double direct_time_tolerances = 10;
  constexpr double indirect_tolerances = 10;
  constexpr double least_indirect_share = 0.01; // Of the root of rtol.
  constexpr double short_share_of_the_run = 0.1;
  const double short_time =
      std::min(1.0, short_share_of_the_run * (problem.end.value_or(INFINITY) - problem.start));
  return {.direct_share =
              std::min(direct_tolerances * settings.rtol, most_direct_share * std::sqrt(settings.rtol)),
          .direct_time = settings.dt.value_or(direct_time_tolerances * settings.rtol * short_time),
          .indirect_share =
              std::max(indirect_tolerances * settings.rtol, least_indirect_share * std::sqrt(settings.rtol))};
}

/// The errors of many steps add up in a difference such as 1 - S - I.
constexpr double tolerances_of_root_slack = 10;

} // namespace

Equations::Equations(const Case& problem, const SolverSettings& settings)
    : model(adjustable_model(problem)), species(problem.model.species), boundaries(problem.boundaries),
      infected(problem.model.infected()), root_slack_(tolerances_of_root_slack * settings.rtol) {
  for (const NamedFormula& total : problem.output.cumulative) {
    Species& counter = species.emplace_back();
    counter.name = total.name;
    counter.nonnegative = false;
    counter.rate = total.formula;
  }
  boundaries.resize(size());
  Rewriter before_events = problem.model.binder();
  Rewriter bind = model.binder();
  const int dimension = problem.grid.dimension;
  for (std::size_t s = 0; s < size(); ++s) {
    Species& each = species[s];
    if (s < problem.initial.values.size())
      each.initial = {before_events(problem.initial.values[s].expr), problem.initial.values[s].where};
    sharp_rates.push_back(each.rate.expr);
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
  sharp_rates = with_floors_under_drained(prepared(sharp_rates), species);
  switched = SwitchedRates(sharp_rates, layers_for(problem, settings));
  rates = switched.rates();
}

std::vector<Expr> Equations::prepared(std::span<const Expr> exprs) const {
  return with_safe_roots(model.binder()(exprs), species, root_slack_);
}

std::vector<std::size_t> Equations::all() const {
  std::vector<std::size_t> indices(size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::vector<Expr> all_expressions(const Equations& equations) {
  std::vector<Expr> exprs = equations.sharp_rates;
  for (const std::size_t s : equations.moving) {
    const Species& species = equations.species[s];
    exprs.insert(exprs.end(), {species.diffusion.expr, species.advection[0].expr, species.advection[1].expr});
    for (const Boundary& side : equations.boundaries[s])
      exprs.push_back(side.formula.expr);
  }
  return exprs;
}

} // namespace epifront
