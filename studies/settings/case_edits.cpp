#include "studies/settings/case_edits.hpp"

#include "solver/cells/events.hpp"

namespace epifront {
namespace {

/// `Problem` is Case or const Case.
template <class Problem, class Visit>
void for_governing_expressions(Problem& problem, const Visit& visit) {
  for (auto& species : problem.model.species) {
    visit(species.rate.expr);
    Species::for_movement(species, [&](auto& formula) { visit(formula.expr); });
    if (species.new_infections) visit(species.new_infections->expr);
  }
  for (auto& sides : problem.boundaries)
    for (auto& side : sides)
      visit(side.formula.expr);
  for (auto& event : problem.events) {
    visit(event.region.expr);
    for (auto& change : event.changes)
      visit(change.value.expr);
  }
}

/// Others may vary where the equations do not, and could not be worked out on the analysis's own mesh.
void blank_unused_parameters(Case& problem) {
  std::vector<Expr> exprs = governing_expressions(problem);
  for (const std::vector<Expr>* start : {&problem.initial.seed, &problem.initial.local_seed})
    exprs.insert(exprs.end(), start->begin(), start->end());
  const std::set<Symbol> used = problem.model.parameters_behind(exprs);
  const std::vector<Expr> values = problem.model.parameter_values();
  for (std::size_t p = 0; p < values.size(); ++p)
    if (Parameter& each = problem.model.parameters[p];
        !used.contains(Symbol::parameter(p)) && !values[p].is_constant())
      each.value.expr = std::clamp(0.0, each.lowest, each.highest);
}

/// Returns whether the parameter's new value could be told from the event alone.
bool keep_change(Model& model, const Model& before, const Expr& region, const Event::Change& change) {
  const std::size_t p = change.target.index;
  Rewriter bind = before.binder();
  const Expr place = bind(region);
  const Expr value = bind(change.value.expr);
  // A multiple of a seasonal parameter stays seasonal. Any other value is worked out once, at the event.
  const std::set<std::size_t> own = change.is_linear() ? std::set{p} : std::set<std::size_t>();
  const Expr fixed_part = Rewriter(Symbol::Kind::parameter, before.parameter_values(own))(change.value.expr);
  for (const Expr& expr : {place, fixed_part})
    if (expr.varies_in_time() || expr.uses(Symbol::Kind::species)) return false;
  model.parameters[p].value.expr = select(place, value, before.parameters[p].value.expr);
  return true;
}

} // namespace

std::vector<Expr> governing_expressions(const Case& problem) {
  std::vector<Expr> exprs;
  for_governing_expressions(problem, [&](const Expr& expr) { exprs.push_back(expr); });
  return exprs;
}

void rewrite_case(Case& problem, Rewriter rewriter) {
  for_governing_expressions(problem, [&](Expr& expr) { expr = rewriter(expr); });
  for (Parameter& parameter : problem.model.parameters)
    parameter.value.expr = rewriter(parameter.value.expr);
  problem.initial.seed = rewriter(problem.initial.seed);
  problem.initial.local_seed = rewriter(problem.initial.local_seed);
}

bool is_switched_on(const Case& problem, const Event& event) {
  return !adjustable_model(problem).binder()(event.region.expr).is(0);
}

bool has_one_off_events(const Case& problem) {
  return std::ranges::any_of(
      problem.events, [&](const Event& event) { return !event.for_ever && is_switched_on(problem, event); });
}

bool has_set_side(const Case& problem, int axis) {
  Rewriter bind = problem.model.binder();
  for (std::size_t s = 0; axis < problem.grid.dimension && s < problem.boundaries.size(); ++s) {
    const Species& species = problem.model.species[s];
    for (const Boundary& side : {problem.boundaries[s][2 * axis], problem.boundaries[s][2 * axis + 1]}) {
      const Expr given = bind(side.formula.expr);
      if (side.kind == Boundary::Kind::flux &&
          (given.uses(Symbol::Kind::species) || (!species.infected && !given.is(0))))
        return true;
      if (side.kind == Boundary::Kind::value &&
          !(bind(species.diffusion.expr).is(0) && bind(species.advection[axis].expr).is(0) &&
            species.taxis.empty()))
        return true;
    }
  }
  return false;
}

bool has_wind_against_a_wall(const Case& problem) {
  Rewriter bind = problem.model.binder();
  const auto is_closed = [](const Boundary& side) {
    return side.kind == Boundary::Kind::no_flux || side.kind == Boundary::Kind::flux;
  };
  for (int axis = 0; axis < problem.grid.dimension; ++axis)
    for (std::size_t s = 0; s < problem.boundaries.size(); ++s)
      if (const Sides& sides = problem.boundaries[s];
          !bind(problem.model.species[s].advection[axis].expr).is(0) &&
          (problem.has_mask() || is_closed(sides[2 * axis]) || is_closed(sides[2 * axis + 1])))
        return true;
  return false;
}

bool moves_by_healthy_species(const Case& problem) {
  const Model& model = problem.model;
  Rewriter bind = model.binder();
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    std::vector<Expr> exprs = model.species[s].movement();
    for (const Boundary& side : problem.boundaries[s])
      exprs.push_back(side.formula.expr);
    for (const Symbol symbol : symbols_in(bind(exprs)))
      if (symbol.kind == Symbol::Kind::species && !model.species[symbol.index].infected) return true;
  }
  return false;
}

Case without_one_off_events(const Case& problem) {
  Case bare = problem;
  std::erase_if(bare.events,
                [&](const Event& event) { return !event.for_ever || !is_switched_on(problem, event); });
  bare.schedule.clear();
  bare.output = {};
  bare.front.reset();
  blank_unused_parameters(bare);
  return bare;
}

std::optional<Case> after_one_off_events(const Case& problem) {
  if (problem.has_conditional_events()) return std::nullopt;
  Case later = problem;
  bool has_change = false;
  for (const auto& entry : problem.schedule) {
    const Event& event = problem.events[entry.second];
    if (event.for_ever || !is_switched_on(problem, event)) continue;
    const Model before = later.model;
    for (const Event::Change& change : event.changes) {
      if (change.target.kind != Symbol::Kind::parameter) continue;
      if (!keep_change(later.model, before, event.region.expr, change)) return std::nullopt;
      has_change = true;
    }
  }
  return has_change ? std::optional(without_one_off_events(later)) : std::nullopt;
}

Case held_at_start(const Case& problem) {
  Case held = without_one_off_events(problem);
  held.events.clear();
  held.time_period.reset();
  rewrite_case(held, problem.at_time(problem.start));
  return held;
}

Case with_mean_rates(Case problem) {
  constexpr int samples = 12;
  const std::vector<Expr> rates = problem.model.binder()(problem.model.rates());
  for (std::size_t s = 0; s < rates.size(); ++s) {
    Expr sum = 0;
    for (int k = 0; k < samples; ++k)
      sum = sum + problem.at_time(std::lerp(problem.start, problem.end.value_or(problem.start),
                                            (k + 0.5) / samples))(rates[s]);
    problem.model.species[s].rate.expr = rates[s].varies_in_time() ? sum / samples : rates[s];
  }
  return problem;
}

Case without_idle_variation(Case problem) {
  const std::set<Symbol> used = symbols_in(problem.model.binder()(governing_expressions(problem)));
  Rewriter hold([&](const Expr& part) -> std::optional<Expr> {
    const bool varies = part.op() == Op::symbol && (part.varies_in_time() || part.varies_in_space());
    return varies && !used.contains(part.symbol()) ? std::optional(Expr(1)) : std::nullopt;
  });
  for_governing_expressions(problem, [&](Expr& expr) { expr = hold(expr); });
  return problem;
}

/// The analysis finds its inputs among the names, so it gets one that no expression can spell.
std::size_t add_parameter(Model& model, Parameter parameter) {
  model.names.emplace("parameter " + std::to_string(model.parameters.size()),
                      Symbol::parameter(model.parameters.size()));
  model.parameters.push_back(std::move(parameter));
  return model.parameters.size() - 1;
}

Case with_value(Case problem, std::size_t parameter, const Expr& value) {
  problem.model.parameters[parameter].value.expr = value;
  for (Parameter& each : problem.model.parameters) {
    each.lowest = -INFINITY;
    each.highest = INFINITY;
  }
  return problem;
}

} // namespace epifront
