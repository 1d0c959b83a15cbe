#include "studies/control/controlled_case.hpp"

#include "models/influence.hpp"
#include "solver/cells/events.hpp"
#include "studies/settings/case_edits.hpp"

#include <fmt/format.h>
#include <numeric>

namespace epifront {
namespace {

std::size_t size_of_state(const Case& problem) {
  return problem.model.species.size() + problem.output.cumulative.size();
}

std::size_t add_total(Case& problem, const std::string& name, const Formula& rate) {
  problem.output.cumulative.push_back({name, rate});
  return size_of_state(problem) - 1;
}

std::size_t add_stand_in(Case& problem, const std::string& name, const Formula& rate) {
  ++problem.output.stand_ins;
  return add_total(problem, name, rate);
}

bool reads_totals(const Case& problem, std::span<const Tally> tallies) {
  Expr sum = 0;
  for (const Tally& tally : tallies)
    sum = sum + tally.running.expr + tally.terminal.expr;
  for (const Event& event : problem.events)
    if (event.when) sum = sum + event.when->expr;
  return std::ranges::any_of(species_in(sum),
                             [&](std::size_t s) { return s >= problem.model.species.size(); });
}

/// Those that are switched off would only cost time.
void drop_idle_events(Case& problem) {
  for (std::size_t e = problem.events.size(); e-- > 0;) {
    if (is_switched_on(problem, problem.events[e])) continue;
    problem.events.erase(problem.events.begin() + static_cast<std::ptrdiff_t>(e));
    std::erase_if(problem.schedule, [&](const auto& entry) { return entry.second == e; });
    for (auto& entry : problem.schedule)
      entry.second -= entry.second > e ? 1 : 0;
  }
}

/// Initial values that name a control become an event that comes before all others.
void start_by_an_event(Case& problem) {
  Event first;
  Rewriter bind = problem.model.binder();
  for (std::size_t s = 0; s < problem.initial.values.size(); ++s) {
    const Formula value = std::exchange(problem.initial.values[s], {});
    if (problem.initial.base == InitialState::Base::model && bind(value.expr).uses(Symbol::Kind::species))
      first.changes.push_back({Symbol::species(s), value});
  }
  if (first.changes.empty()) return;
  problem.schedule.emplace(problem.schedule.begin(), problem.start, problem.events.size());
  problem.events.push_back(first);
}

/// Whether what it gives a parameter can differ between runs: through the state, or through the time at which
/// a condition fires.
bool depends_on_the_run(const Event& event, const Event::Change& change, const Model& model) {
  const auto [factor, offset] = factor_and_offset_after(change, Symbol::scalar(0), Symbol::scalar(1));
  const Expr all = model.binder()(factor + offset + event.region.expr);
  return all.uses(Symbol::Kind::species) || (event.when && all.varies_in_time());
}

std::optional<Symbol> next_parameter_to_follow(const Case& problem) {
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter && depends_on_the_run(event, change, problem.model))
        return change.target;
  return std::nullopt;
}

/// Returns the species of its factor.
std::size_t follow_as_species(Case& problem, Symbol target) {
  const Parameter original = problem.model.parameters[target.index];
  const Formula at_rest{0, original.value.where};
  const Symbol factor = Symbol::species(add_stand_in(problem, original.name, at_rest));
  const Symbol offset = Symbol::species(add_stand_in(problem, original.name, at_rest));
  const Symbol own = Symbol::parameter(add_parameter(problem.model, original));
  problem.model.parameters[target.index].value.expr = Expr(factor) * own + offset;
  for (Event& event : problem.events) {
    const auto change = std::ranges::find(event.changes, target, &Event::Change::target);
    if (change == event.changes.end()) continue;
    const Location where = change->value.where;
    const auto [new_factor, new_offset] = factor_and_offset_after(*change, factor, offset);
    *change = {factor, {new_factor, where}};
    event.changes.push_back({offset, {new_offset, where}});
  }
  return factor.index;
}

/// A condition is one number for the domain, which a species outside a mean is not.
void take_means_in_condition(Formula& when, const Case& problem, const std::set<std::size_t>& even) {
  when.expr = Rewriter([&](const Expr& part) -> std::optional<Expr> {
    if (is_mean(part.op()) || !part.uses(Symbol::Kind::species)) return part;
    if (part.op() != Op::symbol) return std::nullopt;
    if (even.contains(part.symbol().index)) return Expr::make(Op::mean, {part});
    const std::string& name =
        problem.output.cumulative[part.symbol().index - problem.model.species.size()].name;
    throw InputError(when.where,
                     fmt::format("in a search, {0} may differ from cell to cell; write mean({0})", name));
  })(Rewriter(Symbol::Kind::parameter, adjustable_model(problem).parameter_values())(when.expr));
}

bool may_be_singular(const Case& problem, std::span<const Expr> totals, Symbol control) {
  std::vector<Expr> exprs = governing_expressions(problem);
  exprs.insert(exprs.end(), totals.begin(), totals.end());
  for (const NamedFormula& total : problem.output.cumulative)
    exprs.push_back(total.formula.expr);
  bool found = false;
  visit(problem.model.binder()(exprs), [&](const Expr& part) {
    const Op op = part.op();
    const bool has_edge = op == Op::sqrt || op == Op::log || op == Op::power || op == Op::abs ||
                          op == Op::min || op == Op::max || is_comparison(op);
    if (has_edge || op == Op::divide)
      found = found || symbols_in(std::span(part.operands()).subspan(has_edge ? 0 : 1)).contains(control);
  });
  return found;
}

class BurdenFinder {
public:
  explicit BurdenFinder(const Case& plain) : model_(plain.model) {
    for (const Control& control : plain.control->controls)
      controls_.insert(control.parameter);
  }

  /// Sums are taken apart, also inside a product with a mere weight, such as a discount.
  Expr operator()(const Expr& expr) const {
    const std::vector<Expr>& parts = expr.operands();
    const Op op = expr.op();
    if (op == Op::negate) return -(*this)(parts[0]);
    if (op == Op::add || op == Op::subtract) return Expr::make(op, {(*this)(parts[0]), (*this)(parts[1])});
    if (op == Op::multiply && is_weight(parts[0])) return parts[0] * (*this)(parts[1]);
    if ((op == Op::multiply || op == Op::divide) && is_weight(parts[1]))
      return Expr::make(op, {(*this)(parts[0]), parts[1]});
    return is_cost(expr) ? 0 : expr;
  }

private:
  /// With the controls as the only parameters.
  [[nodiscard]] Expr bound(const Expr& expr) const {
    return Rewriter(Symbol::Kind::parameter, model_.parameter_values(controls_))(expr);
  }

  [[nodiscard]] bool is_weight(const Expr& expr) const {
    return !expr.uses(Symbol::Kind::species) && !bound(expr).uses(Symbol::Kind::parameter);
  }

  [[nodiscard]] bool is_cost(const Expr& expr) const {
    const Expr term = bound(expr);
    return term.uses(Symbol::Kind::parameter) &&
           (!term.uses(Symbol::Kind::species) ||
            Rewriter(Symbol::Kind::parameter, std::vector<Expr>(model_.parameters.size()))(term).is(0));
  }

  const Model& model_;
  std::set<std::size_t> controls_;
};

} // namespace

ControlledCase::ControlledCase(const Case& plain, std::span<const Tally> tallies, Outputs outputs)
    : problem(plain) {
  problem.record.clear();
  problem.output.regions.clear();
  if (outputs == Outputs::dropped) problem.output.derived.clear();
  if (outputs == Outputs::dropped && !reads_totals(plain, tallies)) problem.output.cumulative.clear();
  remembered.resize(size_of_state(problem));
  std::iota(remembered.begin(), remembered.end(), 0);
  for (const auto& [running, terminal] : tallies) {
    totals.push_back(Symbol::species(add_total(problem, "the running cost", running)) + terminal.expr);
    problem.output.derived.push_back({"the cost", {totals.back(), terminal.where}});
  }
  std::set<std::size_t> even;
  for (const Control& control : plain.control->controls) {
    StandIn& stand_in = controls.emplace_back();
    if (control.varies_in_time)
      stand_in.rate = add_stand_in(problem, "the change of " + control.name, {0, control.where});
    stand_in.value = add_stand_in(problem, control.name,
                                  {stand_in.rate ? Expr(Symbol::species(*stand_in.rate)) : 0, control.where});
    problem.model.parameters[control.parameter].value.expr = Symbol::species(stand_in.value);
    if (!control.varies_in_space) even.insert(stand_in.value);
  }
  drop_idle_events(problem);
  start_by_an_event(problem);
  while (const std::optional<Symbol> parameter = next_parameter_to_follow(problem)) {
    factors.push_back(follow_as_species(problem, *parameter));
    remembered.insert(remembered.end(), {factors.back(), factors.back() + 1});
  }
  for (Event& event : problem.events)
    if (event.when && problem.grid.dimension > 0) take_means_in_condition(*event.when, problem, even);
  for (StandIn& stand_in : controls)
    stand_in.may_be_singular = may_be_singular(problem, totals, Symbol::species(stand_in.value));
}

Tally burden_part(const Tally& tally, const Case& plain) {
  const BurdenFinder burden_of(plain);
  return {{burden_of(tally.running.expr), tally.running.where},
          {burden_of(tally.terminal.expr), tally.terminal.where}};
}

} // namespace epifront
