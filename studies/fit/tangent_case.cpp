#include "studies/fit/tangent_case.hpp"

namespace epifront {
namespace {

std::set<std::size_t> changing_parameters(const FitCase& plain) {
  std::set<std::size_t> parameters(plain.unknowns.begin(), plain.unknowns.end());
  for (const Event& event : plain.problem.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter) parameters.insert(change.target.index);
  return parameters;
}

/// With the totals as species, and with no parameters in its expressions but the unknowns and those that
/// events set.
Case flattened(const FitCase& plain) {
  Case flat = plain.problem;
  for (const NamedFormula& total : std::exchange(flat.output.cumulative, {})) {
    flat.model.species.push_back({.name = total.name,
                                  .unit = "",
                                  .description = "",
                                  .nonnegative = false,
                                  .initial = {},
                                  .diffusion = {},
                                  .advection = {},
                                  .taxis = {},
                                  .rate = total.formula,
                                  .new_infections = {}});
    flat.initial.values.emplace_back();
    flat.boundaries.emplace_back();
  }
  Rewriter expand(Symbol::Kind::parameter, flat.model.parameter_values(changing_parameters(plain)));
  const auto flatten = [&](Formula& formula) { formula.expr = expand(formula.expr); };
  for (std::size_t s = 0; s < flat.model.species.size(); ++s) {
    Species::for_movement(flat.model.species[s], flatten);
    flatten(flat.model.species[s].rate);
    flatten(flat.initial.values[s]);
    for (Boundary& side : flat.boundaries[s])
      flatten(side.formula);
  }
  for (Event& event : flat.events)
    for (Event::Change& change : event.changes)
      flatten(change.value);
  for (NamedFormula& derived : flat.output.derived)
    flatten(derived.formula);
  return flat;
}

/// The unknown, and the parameters that events set to something that depends on it or on the species.
std::set<Symbol> parameters_moved_by(const Case& flat, Symbol unknown) {
  std::set<Symbol> moved{unknown};
  const auto is_moved = [&](Symbol symbol) {
    return symbol.kind == Symbol::Kind::species || moved.contains(symbol);
  };
  for (std::size_t known = 0; std::exchange(known, moved.size()) < moved.size();)
    for (const Event& event : flat.events)
      for (const Event::Change& change : event.changes)
        if (change.target.kind == Symbol::Kind::parameter &&
            std::ranges::any_of(symbols_in({&change.value.expr, 1}), is_moved))
          moved.insert(change.target);
  return moved;
}

std::vector<Expr> movement_with_sides(const Case& problem, std::size_t species) {
  std::vector<Expr> exprs = problem.model.species[species].movement();
  for (const Boundary& side : problem.boundaries[species])
    exprs.push_back(side.formula.expr);
  return exprs;
}

Symbol new_parameter(Model& model) {
  model.parameters.push_back({"a slope", "", "", {}});
  return Symbol::parameter(model.parameters.size() - 1);
}

} // namespace

bool has_tangent_case(const FitCase& plain) {
  const Case flat = flattened(plain);
  if (flat.has_conditional_events() || flat.solver.method != SolverSettings::Method::factored) return false;
  std::set<Symbol> moved;
  for (const std::size_t p : plain.unknowns)
    moved.merge(parameters_moved_by(flat, Symbol::parameter(p)));
  const auto is_moved = [&](Symbol symbol) {
    return symbol.kind == Symbol::Kind::species || moved.contains(symbol);
  };
  std::vector<Expr> exprs = flat.model.rates();
  for (std::size_t s = 0; s < flat.model.species.size() && flat.grid.dimension > 0; ++s) {
    const std::vector<Expr> movement = movement_with_sides(flat, s);
    const auto is_active = [](const Taxis& taxis) { return !taxis.sensitivity.expr.is(0); };
    if (std::ranges::any_of(flat.model.species[s].taxis, is_active) ||
        std::ranges::any_of(movement, [](const Expr& expr) { return expr.uses(Symbol::Kind::species); }))
      return false;
    exprs.insert(exprs.end(), movement.begin(), movement.end());
  }
  if (jumps_with(exprs, is_moved)) return false;
  for (const NamedFormula& derived : flat.output.derived)
    exprs.push_back(derived.formula.expr);
  bool has_root = false;
  visit(exprs, [&](const Expr& part) {
    has_root = has_root || ((part.op() == Op::sqrt || part.op() == Op::power) &&
                            part.operands()[0].uses(Symbol::Kind::species));
  });
  return !has_root;
}

TangentCase::TangentCase(const FitCase& plain) : case_{flattened(plain), plain.unknowns, {}} {
  const Case flat = case_.problem;
  for (std::size_t k = 0; k < plain.unknowns.size(); ++k)
    add_slopes(flat, k, add_symbols(flat, k));
}

/// Returns the slope of each symbol by the unknown.
std::map<Symbol, Expr> TangentCase::add_symbols(const Case& plain, std::size_t unknown) {
  Model& model = case_.problem.model;
  const Symbol own = Symbol::parameter(case_.unknowns[unknown]);
  const std::size_t n = plain.model.species.size();
  std::map<Symbol, Expr> rates;
  for (const Symbol parameter : parameters_moved_by(plain, own))
    rates[parameter] = parameter == own ? Expr(1) : new_parameter(model);
  for (std::size_t s = 0; s < n; ++s)
    rates[Symbol::species(s)] = Symbol::species((1 + unknown) * n + s);
  shifts_.push_back({new_parameter(model).index, new_parameter(model).index});
  return rates;
}

void TangentCase::add_slopes(const Case& plain, std::size_t unknown, const std::map<Symbol, Expr>& rates) {
  Case& whole = case_.problem;
  const auto slope_of = [&](const Formula& formula) {
    return Formula{finite_slopes(tangents({&formula.expr, 1}, rates))[0], formula.where};
  };
  const std::vector<Expr> reactions = tangents(plain.model.rates(), rates);
  for (std::size_t s = 0; s < plain.model.species.size(); ++s) {
    Species& slope = whole.model.species.emplace_back(plain.model.species[s]);
    slope.name = "the slope of " + slope.name;
    slope.infected = slope.nonnegative = false;
    slope.new_infections.reset();
    slope.rate.expr = reactions[s];
    whole.initial.values.push_back(slope_of(plain.initial.values[s]));
    for (Boundary& side : whole.boundaries.emplace_back(plain.boundaries[s]))
      side.formula.expr = 0;
    borrow_movement(plain, unknown, s, rates);
  }
  for (std::size_t e = 0; e < plain.events.size(); ++e)
    for (const Event::Change& change : plain.events[e].changes)
      if (const auto target = rates.find(change.target); target != rates.end())
        whole.events[e].changes.push_back({target->second.symbol(), slope_of(change.value)});
  for (const NamedFormula& derived : plain.output.derived)
    whole.output.derived.push_back({derived.name, slope_of(derived.formula)});
}

void TangentCase::borrow_movement(const Case& plain, std::size_t unknown, std::size_t species,
                                  const std::map<Symbol, Expr>& rates) {
  const auto is_flat = [](const Expr& slope) { return slope.is(0); };
  if (plain.grid.dimension == 0 ||
      std::ranges::all_of(tangents(movement_with_sides(plain, species), rates), is_flat))
    return;
  const Expr width = Expr(Symbol::parameter(shifts_[unknown][1])) - Symbol::parameter(shifts_[unknown][0]);
  for (const int end : {0, 1}) {
    Rewriter shifted([&](const Expr& part) -> std::optional<Expr> {
      if (part.op() != Op::symbol || !rates.contains(part.symbol())) return std::nullopt;
      return part + Symbol::parameter(shifts_[unknown][end]) * rates.at(part.symbol());
    });
    BorrowedMovement borrowed{.species = rates.at(Symbol::species(species)).symbol().index,
                              .of = species,
                              .weight = (end == 0 ? -1 : 1) / width,
                              .mover = plain.model.species[species],
                              .sides = plain.boundaries[species]};
    Species::for_movement(borrowed.mover, [&](Formula& formula) { formula.expr = shifted(formula.expr); });
    for (Boundary& side : borrowed.sides)
      side.formula.expr = shifted(side.formula.expr);
    case_.problem.borrowed.push_back(std::move(borrowed));
  }
}

void TangentCase::set(const Vector& values, const Vector& below, const Vector& above) {
  case_.set(values);
  for (std::size_t k = 0; k < shifts_.size(); ++k) {
    case_.problem.model.parameters[shifts_[k][0]].value.expr = below[k] - values[k];
    case_.problem.model.parameters[shifts_[k][1]].value.expr = above[k] - values[k];
  }
}

} // namespace epifront
