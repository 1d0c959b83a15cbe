// Cases that are valid, but likely not to mean what their author thinks.
#include "inputs/sections.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// The parameters' values come first.
std::vector<Formula> formulas_in_time(const Case& result) {
  std::vector<Formula> formulas;
  for (const Parameter& parameter : result.model.parameters)
    formulas.push_back(parameter.value);
  for (const Species& species : result.model.species) {
    formulas.push_back(species.rate);
    Species::for_movement(species, [&](const Formula& formula) { formulas.push_back(formula); });
  }
  for (const NamedFormula& total : result.output.cumulative)
    formulas.push_back(total.formula);
  for (const Sides& sides : result.boundaries)
    for (const Boundary& side : sides)
      formulas.push_back(side.formula);
  return formulas;
}

/// Warns once, at the first formula that has a part for which `suspect` holds.
void warn_at(Case& result, const std::vector<Formula>& formulas,
             const std::function<bool(const Expr&)>& suspect, const std::string& message) {
  const auto found = std::ranges::find_if(formulas, [&](const Formula& formula) {
    bool has_suspect = false;
    visit({&formula.expr, 1}, [&](const Expr& part) { has_suspect = has_suspect || suspect(part); });
    return has_suspect;
  });
  if (found != formulas.end()) result.warnings.push_back(diagnostic(found->where, "warning", message));
}

std::set<Symbol> parameters_set_by_events(const Case& result) {
  std::set<Symbol> targets;
  for (const Event& event : result.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter) targets.insert(change.target);
  return targets;
}

/// Each cell has its own value of a parameter that events set, so the times of such a pulse are not known
/// ahead. A plain switch, as in t > start + 10, is still found when a step crosses it.
void warn_of_pulses_timed_by_events(Case& result, const std::vector<Formula>& formulas) {
  const std::set<Symbol> targets = parameters_set_by_events(result);
  const auto is_pulse = [&](const Expr& part) {
    if (!is_inequality(part.op()) && part.op() != Op::exp) return false;
    const Expr gap = part.op() == Op::exp ? part.operands()[0] : part.operands()[0] - part.operands()[1];
    return !is_linear_in(gap, Symbol::time()) &&
           std::ranges::any_of(result.model.parameters_behind({&gap, 1}),
                               [&](Symbol each) { return targets.contains(each); });
  };
  warn_at(
      result, formulas, is_pulse,
      "events set the timing of this, so a step could pass over a short pulse; set solver.max_dt below the "
      "pulse's length");
}

/// Such as one that only gives a species its initial value.
void warn_of_idle_changes(Case& result, const std::vector<Formula>& formulas_of_the_run) {
  std::vector<Expr> exprs(formulas_of_the_run.size());
  std::ranges::transform(formulas_of_the_run, exprs.begin(), &Formula::expr);
  for (const NamedFormula& derived : result.output.derived)
    exprs.push_back(derived.formula.expr);
  for (const Event& event : result.events) {
    exprs.push_back(event.region.expr);
    if (event.when) exprs.push_back(event.when->expr);
    for (const Event::Change& change : event.changes)
      exprs.push_back(change.value.expr);
  }
  const std::set<Symbol> used = result.model.parameters_behind(exprs);
  for (const Event& event : result.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter && !used.contains(change.target))
        result.warnings.push_back(diagnostic(change.value.where, "warning",
                                             "this changes nothing, since nothing uses '" +
                                                 result.model.parameters[change.target.index].name +
                                                 "' after the start"));
}

/// A guard such as N > 0 does no harm.
void warn_of_jumps_in_movement(Case& result) {
  std::vector<Formula> formulas;
  for (const Species& species : result.model.species)
    Species::for_movement(species, [&](const Formula& formula) { formulas.push_back(formula); });
  warn_at(
      result, formulas,
      [](const Expr& part) {
        return is_inequality(part.op()) && part.uses(Symbol::Kind::species) && !part.operands()[0].is(0) &&
               !part.operands()[1].is(0);
      },
      "this movement jumps as a species passes a level, and the steps may collapse there; smooth the jump, "
      "as tanh does");
}

} // namespace

void add_warnings(Case& result) {
  if (result.grid.dimension > 0) warn_of_jumps_in_movement(result);
  std::vector<Formula> formulas = formulas_in_time(result);
  if (!result.solver.dt && !result.solver.max_dt) {
    Rewriter bind = result.model.binder();
    warn_at(
        result, formulas,
        [&](const Expr& part) {
          if (!is_inequality(part.op()) && part.op() != Op::exp) return false;
          // Steps land on the slices of a dated raster, and it runs straight between them.
          const Expr bound = bind(part);
          return (bound.uses(Symbol::Kind::time) || bound.uses(Symbol::Kind::series)) &&
                 bound.varies_in_space();
        },
        "this switches at different times in different places, so a step could pass over a short pulse; set "
        "solver.max_dt below the pulse's length, or write it as a product of a factor in t and one in space");
    warn_of_pulses_timed_by_events(result, formulas);
  }
  const auto parameter_count = static_cast<std::ptrdiff_t>(result.model.parameters.size());
  warn_of_idle_changes(result, {formulas.begin() + parameter_count, formulas.end()});
  if (const auto pi = result.model.names.find("pi");
      pi != result.model.names.end() && pi->second.op() == Op::symbol) {
    formulas.insert(formulas.end(), result.initial.values.begin(), result.initial.values.end());
    warn_at(
        result, formulas,
        [&](const Expr& part) {
          return (part.op() == Op::sin || part.op() == Op::cos) &&
                 symbols_in({&part, 1}).contains(pi->second.symbol());
        },
        "'pi' in this angle is the model's own 'pi', not 3.14159; write π for the number");
  }
}

} // namespace epifront
