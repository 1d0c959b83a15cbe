#include "inputs/sections.hpp"
#include "models/model_builder.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace epifront {
namespace {

/// Expands the values' use of each other. In a species' own value, its name stands for `own`.
std::vector<Expr> expand(std::vector<Formula> values, const std::vector<Expr>& own, const Model& model) {
  for (std::size_t s = 0; s < values.size(); ++s) {
    std::vector<Expr> meanings;
    for (std::size_t other = 0; other < values.size(); ++other)
      meanings.push_back(other == s ? own[s] : Expr(Symbol::scalar(other)));
    values[s].expr = Rewriter(Symbol::Kind::species, meanings)(values[s].expr);
  }
  return expand_references(values, Symbol::Kind::scalar, model.species_names());
}

/// The model's starting values, still in terms of each other.
std::vector<Expr> model_values(const Model& model) {
  std::vector<Expr> references;
  std::vector<Expr> values;
  for (const Species& species : model.species) {
    references.emplace_back(Symbol::scalar(values.size()));
    values.push_back(species.initial.expr);
  }
  return Rewriter(Symbol::Kind::species, references)(values);
}

} // namespace

void read_initial(Value& document, Case& result) {
  const Model& model = result.model;
  const std::size_t count = model.species.size();
  InitialState& initial = result.initial;
  Value& section = document.set_default("initial", Value::map());
  const Value base = section.set_default("base", Value::scalar("model"));
  initial.base_where = base.where;
  if (base.text != "model")
    initial.base = base.text == "endemic" ? InitialState::Base::endemic : InitialState::Base::disease_free;

  // A species that the case does not name is "itself": its value in the base.
  const std::vector<Expr> from_model = model_values(model);
  std::vector<Expr> symbols;
  std::vector<Formula> given;
  for (std::size_t s = 0; s < count; ++s) {
    symbols.emplace_back(Symbol::species(s));
    given.push_back({symbols.back(), model.species[s].initial.where});
  }
  for (const Value& item : section.items)
    if (item.key != "base") given[model.species_index(item.key, item.key_where)] = parse_formula(model, item);
  const bool is_settled = initial.base != InitialState::Base::model;
  const std::vector<Expr> values = expand(given, is_settled ? symbols : from_model, model);

  Rewriter bind = model.binder();
  std::vector<Formula> seed = given;
  for (std::size_t s = 0; s < count; ++s) {
    initial.values.push_back({values[s], given[s].where});
    const Expr value = bind(values[s]);
    const Species& species = model.species[s];
    if (value.is_constant() && !std::isfinite(value.constant()))
      throw InputError(given[s].where, fmt::format("{} starts at {}, which is not a finite number",
                                                   species.name, value.constant()));
    if (value.is_constant() && value.constant() < -1e-15 && species.nonnegative)
      throw InputError(
          given[s].where,
          fmt::format("{} starts at {}; give it 'nonnegative: false' in the model if it may be negative",
                      species.name, value.constant()));
    // A seed of infection in one place leaves the rest of the land with none.
    if (value.varies_in_space() && species.infected) seed[s].expr = 0;
    if (is_settled && given[s].expr.uses(Symbol::Kind::species) &&
        symbols_in({&given[s].expr, 1}).contains(Symbol::species(s)))
      seed[s].expr = symbols[s];
  }
  const std::vector<Expr> with_varying = expand(seed, from_model, model);
  for (std::size_t s = 0; s < count; ++s)
    if (bind(with_varying[s]).varies_in_space()) seed[s].expr = symbols[s];
  Rewriter at_start([&](const Expr& part) -> std::optional<Expr> {
    if (part.op() != Op::symbol || !part.varies_in_time()) return std::nullopt;
    return part.uses(Symbol::Kind::series) ? result.series[part.symbol().index].value(result.start)
                                           : result.start;
  });
  initial.seed = at_start(expand(seed, from_model, model));
  initial.local_seed = at_start(with_varying);
}

} // namespace epifront
