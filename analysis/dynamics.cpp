#include "analysis/dynamics.hpp"

#include "text/spelling.hpp"

namespace epifront {
namespace {

std::vector<Symbol> inputs_of(const Model& model) {
  std::vector<Expr> exprs;
  exprs.reserve(model.names.size());
  for (const auto& entry : model.names)
    exprs.push_back(entry.second);
  std::vector<Symbol> inputs;
  for (const Symbol symbol : symbols_in(exprs))
    if (symbol.kind != Symbol::Kind::species) inputs.push_back(symbol);
  return inputs;
}

Vector values_of(const Model& model, std::size_t input_count) {
  Vector values = Vector::Constant(static_cast<Eigen::Index>(input_count), NAN);
  const std::vector<Expr> parameters = model.parameter_values();
  for (std::size_t p = 0; p < parameters.size(); ++p)
    if (parameters[p].is_constant()) values[p] = parameters[p].constant();
  return values;
}

std::vector<Symbol> species_then(const Dynamics& dynamics) {
  std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::species, dynamics.size());
  symbols.insert(symbols.end(), dynamics.input_symbols().begin(), dynamics.input_symbols().end());
  return symbols;
}

} // namespace

Dynamics::Function::Function(const Dynamics& dynamics, std::span<const Expr> entries, std::size_t columns)
    : inputs_(dynamics.inputs_), tape_(entries, species_then(dynamics)),
      columns_(static_cast<Eigen::Index>(columns)) {}

Matrix Dynamics::Function::operator()(const Vector& state) const {
  std::copy(inputs_->begin(), inputs_->end(), std::copy(state.begin(), state.end(), tape_.inputs().begin()));
  const std::size_t count = tape_.output_steps().size();
  Matrix transposed(columns_, columns_ == 0 ? 0 : static_cast<Eigen::Index>(count) / columns_);
  tape_.evaluate({transposed.data(), count});
  return transposed.transpose();
}

Dynamics::Dynamics(const Model& model)
    : model_(model), infected_(model.infected()), used_(symbols_in(model.rates())),
      input_symbols_(inputs_of(model)), model_values_(values_of(model, input_symbols_.size())),
      inputs_(std::make_shared<Vector>(model_values_.array().isNaN().select(1, model_values_))),
      rates_(*this, model.rates()),
      jacobian_(*this, epifront::jacobian(model.rates(), Symbol::range(Symbol::Kind::species, size())),
                size()) {}

Indices Dynamics::varying_inputs(std::span<const Expr> exprs) const {
  const std::set<Symbol> used = symbols_in(exprs);
  Indices found;
  for (std::size_t i = 0; i < input_symbols_.size(); ++i)
    if (used.contains(input_symbols_[i]) && varies(i)) found.push_back(i);
  return found;
}

void Dynamics::require_uniform(std::span<const Expr> exprs) const {
  std::vector<std::string> names;
  for (const std::size_t i : varying_inputs(exprs)) {
    for (const auto& [name, meaning] : model_.names)
      if (meaning.op() == Op::symbol && meaning.symbol() == input_symbols_[i]) names.push_back(name);
  }
  if (!names.empty())
    throw NoAnswer("the model varies in space or time through " + joined(names) +
                   ", so the formulas hold only pointwise");
}

void Dynamics::require_infected() const {
  if (infected_.empty()) throw NoAnswer("no species is marked 'infected'");
}

std::vector<Expr> disease_free_inputs(const Model& model, const std::vector<Expr>& start) {
  std::vector<Expr> state;
  std::vector<Expr> exprs;
  for (const Species& species : model.species) {
    if (!species.infected) exprs.insert(exprs.end(), {species.rate.expr, start[state.size()]});
    state.push_back(species.infected ? Expr(0) : Expr(Symbol::species(state.size())));
  }
  return Rewriter(Symbol::Kind::species, state)(exprs);
}

} // namespace epifront
