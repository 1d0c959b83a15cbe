#include "studies/settings/small_infection.hpp"

#include "solver/cells/events.hpp"
#include "studies/settings/case_edits.hpp"

namespace epifront {
namespace {

/// Every infected species at 0, but for one that may have a `trace`.
Rewriter at_no_infection(const Model& model, std::size_t traced = 0, double trace = 0) {
  std::vector<Expr> state;
  for (const Species& species : model.species) {
    const std::size_t s = state.size();
    state.push_back(species.infected ? Expr(s == traced ? trace : 0) : Expr(Symbol::species(s)));
  }
  return {Symbol::Kind::species, state};
}

bool has_guard_on(const Expr& expr, std::size_t species) {
  bool is_found = false;
  visit({&expr, 1}, [&](const Expr& part) {
    if (!is_comparison(part.op()) && part.op() != Op::select) return;
    const Expr& tested = part.op() == Op::select ? part.operands()[0] : part;
    is_found = is_found || symbols_in({&tested, 1}).contains(Symbol::species(species));
  });
  return is_found;
}

/// As the species grows from 0, so that `if(I > 0, b S I, 0)` has the slope of `b S I`.
Expr slope_from_zero(const Model& model, const Expr& expr, std::size_t species) {
  constexpr double trace = 0x1p-200;
  const Expr slope = derivatives({&expr, 1}, Symbol::species(species))[0];
  return at_no_infection(model, species, has_guard_on(expr, species) ? trace : 0)(slope);
}

Expr linear_part(const Model& model, const Expr& expr, const Indices& part) {
  Expr sum = 0;
  for (const std::size_t s : part)
    sum = sum + slope_from_zero(model, expr, s) * Symbol::species(s);
  return sum;
}

bool changes_infection(const Model& model, const Event::Change& change) {
  return change.target.kind == Symbol::Kind::species && model.species[change.target.index].infected;
}

void require_own_losses_at_sides(const Case& problem) {
  const Model& model = problem.model;
  for (const std::size_t s : model.infected())
    for (const Boundary& side : problem.boundaries[s])
      for (const std::size_t other : model.infected())
        if (other != s && !slope_from_zero(model, side.formula.expr, other).is(0))
          throw NoAnswer("the flux of " + model.species[s].name + " at a side depends on " +
                         model.species[other].name + ", and that is not analysed");
}

/// Entry (i, j) says whether infected species j feeds i, at once or through others.
std::vector<std::vector<bool>> feeding_closure(const Case& problem) {
  const Model& model = problem.model;
  const Indices infected = model.infected();
  Rewriter bind = adjustable_model(problem).binder();
  std::vector feeds(model.species.size(), std::vector<bool>(model.species.size()));
  const auto add = [&](std::size_t target, const Expr& expr) {
    for (const std::size_t s : infected)
      if (s == target || !bind(slope_from_zero(model, expr, s)).is(0)) feeds[target][s] = true;
  };
  for (const std::size_t s : infected)
    add(s, model.species[s].rate.expr);
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (changes_infection(model, change)) add(change.target.index, change.value.expr);
  for (const std::size_t via : infected)
    for (const std::size_t i : infected)
      for (const std::size_t j : infected)
        feeds[i][j] = feeds[i][j] || (feeds[i][via] && feeds[via][j]);
  return feeds;
}

} // namespace

SmallInfection::SmallInfection(const Case& problem, Indices part) : species(std::move(part)) {
  const Model& model = problem.model;
  Rewriter bind = adjustable_model(problem).binder();
  const std::vector<Expr> governing = governing_expressions(problem);
  if (problem.grid.dimension > 0 && std::ranges::any_of(governing, &Expr::takes_means))
    throw NoAnswer("a mean or an integral ties all places together, and that is not analysed on a landscape");
  require_own_losses_at_sides(problem);
  const std::set<Symbol> used = symbols_in(governing);
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Species& each = model.species[s];
    if (!each.infected && used.contains(Symbol::species(s))) healthy.push_back(s);
    if (each.infected && !bind(at_no_infection(model)(each.rate.expr)).is(0))
      throw NoAnswer("no state is free of disease: " + each.name +
                     " changes even where every infected species is zero");
  }
  for (const std::size_t row : species) {
    const Species& each = model.species[row];
    for (const std::size_t column : species) {
      jacobian.push_back(slope_from_zero(model, each.rate.expr, column));
      births.push_back(each.new_infections ? slope_from_zero(model, each.new_infections->expr, column) : 0);
    }
  }
}

Case linear_case(Case problem, const SmallInfection& infection, double birth_share) {
  Model& model = problem.model;
  Rewriter without_infection = at_no_infection(model);
  for (Event& event : problem.events) {
    event.region.expr = without_infection(event.region.expr);
    for (Event::Change& change : event.changes) {
      Expr& value = change.value.expr;
      if (!changes_infection(model, change))
        value = without_infection(value);
      else
        value =
            holds(infection.species, change.target.index) ? linear_part(model, value, infection.species) : 0;
    }
  }
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    Species& species = model.species[s];
    problem.initial.values[s].expr = Symbol::species(s); // Its value in the base.
    species.rate.expr = holds(infection.healthy, s) ? without_infection(species.rate.expr) : 0;
    Species::for_movement(species, [&](Formula& formula) { formula.expr = without_infection(formula.expr); });
    for (Boundary& side : problem.boundaries[s])
      side.formula.expr = holds(infection.healthy, s)   ? without_infection(side.formula.expr)
                          : holds(infection.species, s) ? linear_part(model, side.formula.expr, {s})
                                                        : 0;
    if (holds(infection.healthy, s)) continue;
    species.nonnegative = false; // Krylov's method tries infections of either sign.
    if (holds(infection.species, s)) continue;
    Species::for_movement(species, [](Formula& formula) { formula.expr = 0; });
    for (Boundary& side : problem.boundaries[s])
      if (side.kind != Boundary::Kind::periodic) side.kind = Boundary::Kind::no_flux;
  }
  std::size_t entry = 0;
  for (const std::size_t row : infection.species) {
    Expr& rate = model.species[row].rate.expr;
    for (const std::size_t column : infection.species) {
      rate = rate + (infection.jacobian[entry] + (birth_share - 1) * infection.births[entry]) *
                        Symbol::species(column);
      ++entry;
    }
  }
  return problem;
}

std::vector<Expr> without_any_infection(const Model& model, std::span<const Expr> exprs) {
  return at_no_infection(model)(exprs);
}

std::vector<Indices> infection_parts(const Case& problem) {
  const auto feeds = feeding_closure(problem);
  std::vector<Indices> parts;
  for (const std::size_t s : problem.model.infected()) {
    const auto own = std::ranges::find_if(
        parts, [&](const Indices& part) { return feeds[s][part[0]] && feeds[part[0]][s]; });
    (own == parts.end() ? parts.emplace_back() : *own).push_back(s);
  }
  return parts;
}

std::vector<Indices> parts_feeding(const Case& problem, std::size_t species) {
  const std::vector<bool> is_fed_by = feeding_closure(problem)[species];
  std::vector<Indices> parts = infection_parts(problem);
  std::erase_if(parts, [&](const Indices& part) { return !is_fed_by[part[0]]; });
  return parts;
}

bool imports_infection(const Case& problem) {
  Rewriter bind = problem.model.binder();
  Rewriter without_infection = at_no_infection(problem.model);
  for (const std::size_t s : problem.model.infected())
    for (const Boundary& side : problem.boundaries[s])
      if (!bind(without_infection(side.formula.expr)).is(0)) return true;
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (changes_infection(problem.model, change) && !bind(without_infection(change.value.expr)).is(0))
        return true;
  return false;
}

} // namespace epifront
