#include "solver/cells/equations.hpp"

#include "models/roots.hpp"
#include "models/tape.hpp"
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

std::vector<Expr> expressions_beside_rates(const Case& problem) {
  std::vector<Expr> exprs;
  for (const Event& event : problem.events) {
    exprs.push_back(event.region.expr);
    if (event.when) exprs.push_back(event.when->expr);
    for (const Event::Change& change : event.changes)
      exprs.push_back(change.value.expr);
  }
  for (const NamedFormula& derived : problem.output.derived)
    exprs.push_back(derived.formula.expr);
  for (const Region& region : problem.output.regions)
    exprs.push_back(region.share.expr);
  return exprs;
}

/// The errors of many steps add up in a difference such as 1 - S - I.
constexpr double tolerances_of_root_slack = 10;

} // namespace

Equations::Equations(const Case& problem, const SolverSettings& settings)
    : model(adjustable_model(problem)), species(problem.model.species), boundaries(problem.boundaries),
      borrowed(problem.borrowed), infected(problem.model.infected()),
      first_stand_in(species.size() + problem.output.cumulative.size() - problem.output.stand_ins),
      dimension_(problem.grid.dimension), root_slack_(tolerances_of_root_slack * settings.rtol) {
  for (const NamedFormula& total : problem.output.cumulative) {
    Species& counter = species.emplace_back();
    counter.name = total.name;
    counter.nonnegative = false;
    counter.rate = total.formula;
  }
  boundaries.resize(size());
  std::set<std::size_t> in_borrowing;
  for (BorrowedMovement& each : borrowed) {
    bind_movement(each.mover, each.sides);
    each.weight = model.binder()(each.weight);
    in_borrowing.insert({each.species, each.of});
  }
  Rewriter before_events = problem.model.binder();
  for (std::size_t s = 0; s < size(); ++s) {
    Species& each = species[s];
    if (s < problem.initial.values.size())
      each.initial = {before_events(problem.initial.values[s].expr), problem.initial.values[s].where};
    sharp_rates.push_back(each.rate.expr);
    bind_movement(each, boundaries[s]);
    const bool has_flux = std::ranges::count(boundaries[s], Boundary::Kind::flux, &Boundary::kind) > 0;
    if (has_flux || in_borrowing.contains(s) ||
        !std::ranges::all_of(each.movement(), [](const Expr& expr) { return expr.is(0); }))
      moving.push_back(s);
  }
  list_means(sharp_rates);
  means_of_rates = means.size();
  list_means(expressions_beside_rates(problem));
  sharp_rates = with_floors_under_drained(prepared(sharp_rates), species);
  switched = SwitchedRates(sharp_rates, layers_for(problem, settings));
  rates = switched.rates();
  list_staged();
}

void Equations::bind_movement(Species& each, Sides& sides) const {
  Rewriter bind = model.binder();
  const auto ready = [&](const Expr& expr) {
    const Expr bound = bind(expr);
    return bound.uses(Symbol::Kind::species) ? with_safe_roots({&bound, 1})[0] : bound;
  };
  Species::for_movement(each,
                        [&](Formula& formula) { formula.expr = dimension_ > 0 ? ready(formula.expr) : 0; });
  if (dimension_ < 2) each.advection[1].expr = 0;
  std::erase_if(each.taxis, [](const Taxis& taxis) {
    const Expr& signal = taxis.signal.expr;
    return taxis.sensitivity.expr.is(0) || (!signal.varies_in_space() && !signal.uses(Symbol::Kind::species));
  });
  for (Boundary& side : sides)
    side.formula.expr = ready(side.formula.expr);
}

void Equations::list_means(std::span<const Expr> exprs) {
  if (dimension_ == 0 || std::ranges::none_of(exprs, &Expr::takes_means)) return;
  visit(model.binder()(exprs), [&](const Expr& part) {
    if (is_mean(part.op()) && is_mean(with_listed_means({&part, 1})[0].op()))
      means.push_back({with_listed_means(part.operands())[0], part.op() == Op::grid_mean});
  });
}

std::vector<Expr> Equations::with_listed_means(std::span<const Expr> exprs) const {
  Rewriter replace([&](const Expr& part) -> std::optional<Expr> {
    if (!part.takes_means()) return part;
    if (!is_mean(part.op())) return std::nullopt;
    const Expr of = replace(part.operands()[0]);
    if (dimension_ == 0) return of;
    const auto listed = std::ranges::find_if(means, [&](const Mean& mean) {
      return mean.is_over_grid == (part.op() == Op::grid_mean) && same_expression(mean.of, of);
    });
    return listed != means.end() ? Symbol::mean(listed - means.begin()) : Expr::make(part.op(), {of});
  });
  return replace(exprs);
}

void Equations::list_staged() {
  std::vector<Expr> exprs;
  for (std::size_t k = 0; k < means_of_rates; ++k)
    exprs.push_back(means[k].of);
  for (const std::size_t s : moving) {
    exprs.emplace_back(Symbol::species(s));
    std::ranges::copy(species[s].movement(), std::back_inserter(exprs));
    for (const Boundary& side : boundaries[s])
      exprs.push_back(side.formula.expr);
  }
  for (const Symbol symbol : symbols_in(exprs))
    if (symbol.kind == Symbol::Kind::species) staged.push_back(symbol.index);
}

std::vector<Expr> Equations::with_safe_roots(std::span<const Expr> exprs) const {
  return epifront::with_safe_roots(exprs, species, root_slack_);
}

std::vector<Expr> Equations::prepared(std::span<const Expr> exprs) const {
  return with_safe_roots(with_listed_means(model.binder()(exprs)));
}

bool Equations::responds(std::size_t s) const {
  const auto uses_species = [](const Expr& expr) { return expr.uses(Symbol::Kind::species); };
  return !species[s].taxis.empty() || std::ranges::any_of(species[s].movement(), uses_species) ||
         std::ranges::any_of(boundaries[s], uses_species,
                             [](const Boundary& side) { return side.formula.expr; });
}

bool Equations::reads_across_cells() const {
  return means_of_rates > 0 || !borrowed.empty() ||
         std::ranges::any_of(moving, [&](std::size_t s) { return responds(s); });
}

std::vector<Expr> Equations::rates_with_movement() const {
  std::vector<Expr> sums = sharp_rates;
  for (const std::size_t s : moving) {
    for (const Expr& expr : species[s].movement())
      sums[s] = sums[s] + expr;
    for (const Boundary& side : boundaries[s])
      sums[s] = sums[s] + side.formula.expr;
  }
  return sums;
}

std::vector<std::size_t> Equations::all() const {
  std::vector<std::size_t> indices(size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::vector<Expr> all_expressions(const Equations& equations) {
  std::vector<Expr> exprs = equations.sharp_rates;
  for (std::size_t k = 0; k < equations.means_of_rates; ++k)
    exprs.push_back(equations.means[k].of);
  for (const std::size_t s : equations.moving) {
    std::ranges::copy(equations.species[s].movement(), std::back_inserter(exprs));
    for (const Boundary& side : equations.boundaries[s])
      exprs.push_back(side.formula.expr);
  }
  return exprs;
}

} // namespace epifront
