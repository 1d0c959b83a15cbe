#include "models/model.hpp"

#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

template <class Item>
std::vector<std::string> names_of(const std::vector<Item>& items) {
  std::vector<std::string> names(items.size());
  std::ranges::transform(items, names.begin(), &Item::name);
  return names;
}

std::size_t index_among(const std::vector<std::string>& names, const std::string& wanted, const char* kind,
                        const Model& model, const Location& where) {
  const auto found = std::ranges::find(names, wanted);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  const auto other = model.names.find(wanted);
  if (other == model.names.end())
    throw InputError(where, fmt::format("unknown {} '{}'{}", kind, wanted, suggestion(wanted, names)));
  const bool is_species = std::ranges::count(model.species, wanted, &Species::name) > 0;
  throw InputError(where, fmt::format("'{}' is not a {}{}", wanted, kind,
                                      is_species ? "; a species' starting value is initial." + wanted
                                                 : suggestion(wanted, names)));
}

} // namespace

std::vector<Expr> Species::movement() const {
  std::vector<Expr> exprs;
  for_movement(*this, [&](const Formula& formula) { exprs.push_back(formula.expr); });
  return exprs;
}

bool Species::is_carried(Rewriter& bind) const {
  return !bind(advection[0].expr).is(0) || !bind(advection[1].expr).is(0) ||
         std::ranges::any_of(taxis, [&](const Taxis& each) { return !bind(each.sensitivity.expr).is(0); });
}

bool Model::is_nonlocal() const {
  return std::ranges::any_of(rates(), &Expr::takes_means);
}

bool Parameter::admits(double number) const {
  return std::isfinite(number) && number >= lowest && number <= highest;
}

std::string Parameter::refusal(double number) const {
  if (!std::isfinite(number)) return fmt::format("{} = {} is not a finite number", name, number);
  return fmt::format("{} = {} is outside its range [{}, {}]", name, number, lowest, highest);
}

std::vector<std::string> Model::species_names() const {
  return names_of(species);
}

std::vector<std::string> Model::parameter_names() const {
  return names_of(parameters);
}

std::size_t Model::species_index(const std::string& wanted, const Location& where) const {
  return index_among(species_names(), wanted, "species", *this, where);
}

std::size_t Model::parameter_index(const std::string& wanted, const Location& where) const {
  return index_among(parameter_names(), wanted, "parameter", *this, where);
}

std::vector<std::size_t> Model::infected() const {
  std::vector<std::size_t> indices;
  for (std::size_t s = 0; s < species.size(); ++s)
    if (species[s].infected) indices.push_back(s);
  return indices;
}

std::vector<Expr> Model::rates() const {
  std::vector<Expr> exprs;
  exprs.reserve(species.size());
  for (const Species& each : species)
    exprs.push_back(each.rate.expr);
  return exprs;
}

std::vector<Expr> Model::parameter_values(const std::set<std::size_t>& kept) const {
  Rewriter expand([&](const Expr& expr) -> std::optional<Expr> {
    if (expr.op() != Op::symbol || expr.symbol().kind != Symbol::Kind::parameter) return std::nullopt;
    return kept.contains(expr.symbol().index) ? expr : expand(parameters[expr.symbol().index].value.expr);
  });
  std::vector<Expr> values;
  values.reserve(parameters.size());
  for (std::size_t p = 0; p < parameters.size(); ++p)
    values.push_back(expand(Symbol::parameter(p)));
  return values;
}

std::set<Symbol> Model::parameters_behind(std::span<const Expr> exprs) const {
  std::set<Symbol> found;
  std::vector<Expr> pending(exprs.begin(), exprs.end());
  while (!pending.empty())
    for (const Symbol symbol : symbols_in(std::exchange(pending, {})))
      if (symbol.kind == Symbol::Kind::parameter && found.insert(symbol).second)
        pending.push_back(parameters[symbol.index].value.expr);
  return found;
}

Rewriter Model::binder() const {
  return {Symbol::Kind::parameter, parameter_values()};
}

} // namespace epifront
