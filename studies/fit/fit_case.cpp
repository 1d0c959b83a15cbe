#include "studies/fit/fit_case.hpp"

#include "models/influence.hpp"
#include "models/tape.hpp"
#include "solver/cells/events.hpp"
#include "studies/settings/case_edits.hpp"

namespace epifront {
namespace {

/// A parameter that events set is a factor times its own value, plus an offset. Written out, those two can
/// have slopes too.
void write_out_factors(FitCase& result) {
  Model& model = result.problem.model;
  std::map<Symbol, std::array<Symbol, 2>> parts;
  for (Event& event : result.problem.events) {
    for (const Event::Change& change : std::exchange(event.changes, {})) {
      const Symbol target = change.target;
      if (target.kind == Symbol::Kind::species) {
        event.changes.push_back(change);
        continue;
      }
      if (!parts.contains(target)) {
        const Parameter original = model.parameters[target.index];
        const auto plain = [&](double value) {
          return Symbol::parameter(
              add_parameter(model, {original.name, "", "", {value, original.value.where}}));
        };
        const std::size_t own = add_parameter(model, original);
        const auto [factor, offset] = parts[target] = {plain(1), plain(0)};
        model.parameters[target.index].value.expr = Expr(factor) * Symbol::parameter(own) + offset;
        std::ranges::replace(result.unknowns, target.index, own);
      }
      const auto [factor, offset] = parts[target];
      const auto [new_factor, new_offset] = factor_and_offset_after(change, factor, offset);
      event.changes.push_back({factor, {new_factor, change.value.where}});
      event.changes.push_back({offset, {new_offset, change.value.where}});
    }
  }
}

bool uses_totals(const Case& problem) {
  std::vector<Expr> exprs;
  for (const Observation& observation : problem.fit->observations)
    exprs.push_back(observation.model.expr);
  for (const Event& event : problem.events)
    if (event.when) exprs.push_back(event.when->expr);
  return std::ranges::any_of(symbols_in(exprs), [&](Symbol symbol) {
    return symbol.kind == Symbol::Kind::species && symbol.index >= problem.model.species.size();
  });
}

bool is_of_totals_alone(const Expr& expr, const Model& model) {
  const std::vector<std::size_t> read = species_in(expr);
  return !read.empty() && std::ranges::min(read) >= model.species.size();
}

/// Such as mean(I), which is already one number for the domain.
bool is_same_in_all_cells(const Expr& expr, const Model& model) {
  const Expr outside_means = Rewriter([](const Expr& part) {
    return is_mean(part.op()) ? std::optional<Expr>(Symbol::time()) : std::nullopt;
  })(model.binder()(expr));
  return !outside_means.uses(Symbol::Kind::species) && !outside_means.varies_in_space();
}

std::size_t place_in(std::vector<NamedFormula>& list, const std::string& name, const Formula& formula) {
  const auto known = std::ranges::find_if(
      list, [&](const NamedFormula& each) { return same_expression(each.formula.expr, formula.expr); });
  if (known != list.end()) return known - list.begin();
  list.push_back({name, formula});
  return list.size() - 1;
}

Gauge add_gauge(const Observation& observation, const std::vector<Region>& regions, Case& problem) {
  Formula measured = observation.model;
  if (observation.kind == Observation::Kind::arrival)
    measured.expr = Symbol::species(problem.front.value().species);
  Gauge gauge{.kind = is_same_in_all_cells(measured.expr, problem.model) ? Gauge::Kind::mean
                                                                         : Gauge::Kind::integral};
  if (observation.region && gauge.kind == Gauge::Kind::mean && measured.expr.takes_means())
    throw InputError(measured.where, "a mean is over the whole domain, whatever 'at' says. For that over a "
                                     "region, leave 'at' out and write mean(E*share)/mean(share)");
  if (observation.probe) gauge = {.kind = Gauge::Kind::probe, .place = *observation.probe};
  if (observation.region) {
    const Region& region = regions[*observation.region];
    gauge = {.kind = region.figure ? Gauge::Kind::features : Gauge::Kind::integral,
             .place = problem.output.regions.size()};
    if (region.figure)
      problem.output.regions.push_back(region);
    else
      measured.expr = region.share.expr * measured.expr;
  }
  // What a cumulative total gains in a period is already the total over it.
  const Expr& given = observation.model.expr;
  if (observation.kind == Observation::Kind::interval && !is_of_totals_alone(given, problem.model))
    measured.expr =
        Symbol::species(problem.model.species.size() +
                        place_in(problem.output.cumulative, "the total of " + observation.name, measured));
  gauge.field = place_in(problem.output.derived, observation.name, measured);
  return gauge;
}

} // namespace

void FitCase::set(const Vector& values) {
  for (std::size_t k = 0; k < unknowns.size(); ++k)
    problem.model.parameters[unknowns[k]].value.expr = values[k];
}

FitCase fit_case_of(Case problem, Indices unknowns) {
  if (!uses_totals(problem)) problem.output.cumulative.clear();
  problem.output.derived.clear();
  problem.record.clear();
  const std::vector<Region> regions = std::exchange(problem.output.regions, {});
  FitCase result{std::move(problem), std::move(unknowns), {}};
  for (const Observation& observation : result.problem.fit->observations)
    result.gauges.push_back(add_gauge(observation, regions, result.problem));
  write_out_factors(result);
  return result;
}

} // namespace epifront
