#include "models/model_builder.hpp"

#include "models/parser.hpp"
#include "models/tokens.hpp"
#include "text/limits.hpp"
#include "text/shape.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

Expr look_up(const std::map<std::string, Expr>& names, const std::string& name, const Location& where) {
  if (const auto found = names.find(name); found != names.end()) return found->second;
  if (auto constant = built_in_constant(name)) return *constant;
  if (name == "x" || name == "y")
    throw InputError(where, fmt::format("'{}' has no meaning here: the case has no {}", name,
                                        name == "x" ? "mesh" : "mesh along y"));
  std::vector<std::string> valid;
  valid.reserve(names.size());
  for (const auto& entry : names)
    if (is_name(entry.first)) valid.push_back(entry.first);
  throw InputError(where, "unknown name '" + name + "'" +
                              (name == "e" ? "; Euler's number is written exp(1)" : suggestion(name, valid)));
}

class Builder {
public:
  Builder(const Value& document, const ModelContext& context) : document_(document), context_(context) {}

  Model build() {
    model_.name = document_["name"].text;
    model_.description = document_["description"].text;
    model_.source = document_["source"].text;
    model_.units = read_units(document_);
    declare_names();
    expand_definitions();
    read_parameters();
    read_species();
    read_equations();
    return std::move(model_);
  }

private:
  void declare(const Value& item, const Expr& meaning) {
    check_name(item);
    if (item.key == "t") throw InputError(item.key_where, "'t' is reserved for time; choose another name");
    if (context_.dimension > 0 && (item.key == "x" || item.key == "y"))
      throw InputError(item.key_where,
                       "with a mesh, '" + item.key + "' is reserved for the coordinate; choose another name");
    const auto [first, is_new] = declared_at_.emplace(item.key, item.key_where);
    if (!is_new)
      throw InputError(item.key_where,
                       fmt::format("'{}' is already declared at {}", item.key, first->second.label()));
    model_.names[item.key] = meaning;
  }

  void declare_names() {
    const std::vector<Value>& species = document_["species"].items;
    if (species.empty())
      throw InputError(document_.where, "the model needs 'species', with at least one name");
    if (species.size() > limits::species)
      throw InputError(species[limits::species].key_where,
                       fmt::format("the model is over the limit of {} species", limits::species));
    for (const Value& item : species) {
      declare(item, Symbol::species(model_.species.size()));
      model_.species.emplace_back().name = item.key;
    }
    for (const Value& item : document_["parameters"].items) {
      declare(item, Symbol::parameter(model_.parameters.size()));
      model_.parameters.emplace_back().name = item.key;
    }
    std::size_t index = 0;
    for (const Value& item : document_["definitions"].items)
      declare(item, Symbol::scalar(index++)); // Until expand_definitions replaces it.
    for (const auto& [item, meaning] : context_.data)
      declare(item, meaning);
    model_.names[grid_size_name] = context_.grid_size;
    model_.names[cell_number_name] = context_.cell_number;
    if (context_.date) {
      model_.names[first_day_name] = *context_.date;
      model_.names[unit_days_name] = model_.units.days().value_or(1);
    }
    model_.names["t"] = Symbol::time();
    for (int axis = 0; axis < context_.dimension; ++axis)
      model_.names[axis == 0 ? "x" : "y"] = Symbol::coordinate(axis);
  }

  void expand_definitions() {
    const std::vector<std::string> names = document_["definitions"].keys();
    std::vector<Formula> formulas;
    for (const Value& item : document_["definitions"].items)
      formulas.push_back(parse_formula(model_, item));
    const std::vector<Expr> expanded = expand_references(formulas, Symbol::Kind::scalar, names);
    for (std::size_t i = 0; i < names.size(); ++i)
      model_.names[names[i]] = expanded[i];
  }

  void read_parameters() {
    for (const Value& item : context_.parameters.items)
      std::ignore = model_.parameter_index(item.key, item.key_where);
    std::vector<Formula> formulas;
    for (Parameter& parameter : model_.parameters) {
      const Value& item = document_["parameters"].items[formulas.size()];
      const Value* replacement = context_.parameters.find(parameter.name);
      const Value& value = replacement != nullptr ? *replacement : item.is_map() ? item["value"] : item;
      parameter.value = parse_coefficient(model_, value, "a parameter");
      parameter.unit = item["unit"].text;
      parameter.description = item["description"].text;
      if (const Value* range = item.find("range")) {
        parameter.lowest = range_bound(range->items[0]);
        parameter.highest = range_bound(range->items[1]);
        if (parameter.lowest > parameter.highest)
          throw InputError(range->where, "a range runs from low to high");
      }
      formulas.push_back(parameter.value);
    }
    const std::vector<Expr> values =
        expand_references(formulas, Symbol::Kind::parameter, model_.parameter_names());
    for (std::size_t p = 0; p < values.size(); ++p)
      if (values[p].is_constant() && !model_.parameters[p].admits(values[p].constant()))
        throw InputError(formulas[p].where, model_.parameters[p].refusal(values[p].constant()));
  }

  void read_species() {
    for (Species& species : model_.species) {
      const Value& item = document_["species"][species.name];
      species.unit = item["unit"].text;
      species.description = item["description"].text;
      species.infected = says_true(item["infected"]);
      species.nonnegative = !says_false(item["nonnegative"]);
      species.initial.where = item.key_where;
      if (const Value* initial = item.find("initial"))
        species.initial = parse_local(model_, *initial, "an initial value");
      if (const Value* diffusion = item.find("diffusion"))
        species.diffusion = parse_local(model_, *diffusion, "diffusion");
      const Value& advection = item["advection"];
      const std::vector<Value> components = advection.is_scalar() ? std::vector{advection} : advection.items;
      for (std::size_t axis = 0; axis < components.size(); ++axis)
        species.advection[axis] = parse_local(model_, components[axis], "advection");
      for (const Value& each : item["taxis"].items)
        species.taxis.push_back({parse_local(model_, Value::scalar(each.key, each.key_where), "taxis"),
                                 parse_local(model_, each, "taxis")});
    }
  }

  void read_equations() {
    for (const Value& item : document_["equations"].items)
      model_.species[model_.species_index(item.key, item.key_where)].rate = parse_formula(model_, item);
    for (const Value& item : document_["species"].items)
      if (document_["equations"].find(item.key) == nullptr)
        throw InputError(
            item.key_where,
            fmt::format("'equations' has none for '{0}'; write '{0}: 0' if nothing changes it", item.key));
    for (const Value& item : document_["new_infections"].items) {
      Species& species = model_.species[model_.species_index(item.key, item.key_where)];
      if (!species.infected)
        throw InputError(item.key_where,
                         "'" + item.key + "' gains new infections, so it needs 'infected: true'");
      species.new_infections = parse_formula(model_, item);
    }
  }

  const Value& document_;
  const ModelContext& context_;
  Model model_;
  std::map<std::string, Location> declared_at_;
};

InputError too_deep(const Location& where) {
  return {
      where,
      fmt::format("this expression, with those that it uses, is over the limit of {} operations in a chain",
                  limits::expression_depth)};
}

} // namespace

Model build_model(const Value& document, const ModelContext& context) {
  return Builder(document, context).build();
}

Formula parse_formula(const Model& model, const Value& scalar) {
  return {parse_expression(scalar, [&](const std::string& name,
                                       const Location& where) { return look_up(model.names, name, where); }),
          scalar.where};
}

Formula parse_local(const Model& model, const Value& scalar, const std::string& what) {
  Formula formula = parse_formula(model, scalar);
  if (formula.expr.takes_means())
    throw InputError(
        scalar.where,
        what + " cannot have a mean or an integral; equations, definitions, events and outputs can");
  return formula;
}

double range_bound(const Value& scalar) {
  const std::string word = lower_case(scalar.text);
  for (const std::string infinity : {".inf", "inf", "∞"}) {
    if (word == infinity || word == "+" + infinity) return INFINITY;
    if (word == "-" + infinity) return -INFINITY;
  }
  return constant_value(scalar);
}

Units read_units(const Value& document) {
  Units units;
  for (const Value& item : document["units"].items) {
    constexpr std::size_t longest = 30;
    if (trimmed(item.text).empty() || item.text.size() > longest)
      throw InputError(item.where, "a unit is a short word, such as year or m");
    (item.key == "time" ? units.time : units.length) =
        item.key == "time" ? Units::time_named(item.text) : Units::length_named(item.text);
  }
  return units;
}

Formula parse_coefficient(const Model& model, const Value& scalar, const std::string& what) {
  const NameLookup without_species = [&](const std::string& name, const Location& where) {
    Expr meaning = look_up(model.names, name, where);
    if (meaning.uses(Symbol::Kind::species))
      throw InputError(where,
                       fmt::format("{} cannot depend on the species, as it does through '{}'", what, name));
    return meaning;
  };
  std::ignore = parse_local(model, scalar, what);
  return {parse_expression(scalar, without_species), scalar.where};
}

void check_name(const Value& item) {
  if (item.key == "and" || item.key == "or" || item.key == "not")
    throw InputError(item.key_where, "'" + item.key + "' is an operator; choose another name");
  if (!is_name(item.key))
    throw InputError(
        item.key_where,
        "'" + item.key + "' cannot be a name: use letters, digits and _, and start with a letter" +
            (item.key.find(':') != std::string::npos ? " (YAML needs a space after each colon)" : ""));
}

std::vector<Expr> expand_references(std::span<const Formula> formulas, Symbol::Kind kind,
                                    const std::vector<std::string>& names) {
  std::vector<std::size_t> path;
  int path_depth = 0;
  Rewriter expand([&](const Expr& expr) -> std::optional<Expr> {
    if (!expr.uses(kind)) return expr;
    if (expr.op() != Op::symbol) return std::nullopt;
    const std::size_t index = expr.symbol().index;
    const Formula& formula = formulas[index];
    if (auto first = std::ranges::find(path, index); first != path.end()) {
      std::string cycle;
      for (; first != path.end(); ++first)
        cycle += names[*first] + " -> ";
      throw InputError(formula.where, fmt::format("'{0}' is defined by itself: {1}{0}", names[index], cycle));
    }
    path.push_back(index);
    path_depth += formula.expr.depth() + 1;
    if (path_depth > limits::expression_depth) throw too_deep(formulas[path.front()].where);
    Expr expanded = expand(formula.expr);
    if (expanded.depth() > limits::expression_depth) throw too_deep(formula.where);
    path_depth -= formula.expr.depth() + 1;
    path.pop_back();
    return expanded;
  });
  std::vector<Expr> values;
  values.reserve(formulas.size());
  for (std::size_t i = 0; i < formulas.size(); ++i)
    values.push_back(expand(Symbol{kind, i}));
  return values;
}

} // namespace epifront
