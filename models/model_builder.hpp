// Gives the names in a model's document their meaning.
#pragma once

#include "models/model.hpp"
#include "text/value.hpp"

namespace epifront {

/// What a case adds to its model.
struct ModelContext {
  int dimension = 0;
  Value parameters; ///< Replacements for the model's values.
  std::vector<std::pair<Value, Expr>> data =
      {}; ///< Further names: each one's entry in the case, and its meaning.
  double grid_size = 1;
  Expr cell_number = 0;
  std::optional<double> date = {}; ///< Of t = 0.
};

/// Builds the model from the result of load_model. Throws InputError.
Model build_model(const Value& document, const ModelContext& context = {});

/// From the result of load_model. Throws InputError.
Units read_units(const Value& document);

/// One end of a range: a number, or .inf with either sign.
double range_bound(const Value& scalar);

/// An expression in the model's names.
Formula parse_formula(const Model& model, const Value& scalar);

/// As parse_formula, for a quantity that cannot have a mean or an integral. `what` names it for the error.
Formula parse_local(const Model& model, const Value& scalar, const std::string& what);

/// Likewise, for one that cannot depend on the species either.
Formula parse_coefficient(const Model& model, const Value& scalar, const std::string& what);

/// Throws InputError unless the key of `item` is a name that expressions can use.
void check_name(const Value& item);

/// Expands the formulas, which may use each other through symbols of `kind`. Throws InputError at a cycle.
std::vector<Expr> expand_references(std::span<const Formula> formulas, Symbol::Kind kind,
                                    const std::vector<std::string>& names);

} // namespace epifront
