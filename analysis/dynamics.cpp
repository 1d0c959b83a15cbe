#include "analysis/dynamics.hpp"

#include "text/spelling.hpp"

#include <algorithm>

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

std::vector<Expr> comparisons_in(const Model& model) {
  std::vector<Expr> found;
  visit(model.rates(), [&](const Expr& part) {
    if (!part.uses(Symbol::Kind::species)) return;
    if (is_comparison(part.op())) found.push_back(part);
    if (part.op() == Op::select) found.push_back(Expr::make(Op::equal, {part.operands()[0], 0}));
  });
  return found;
}

std::vector<Expr> yields_of(const std::vector<InfectionRoute>& routes) {
  std::vector<Expr> yields(routes.size());
  std::ranges::transform(routes, yields.begin(), &InfectionRoute::yield);
  return yields;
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
                size()),
      comparisons_(comparisons_in(model)), compare_(*this, comparisons_), routes_(infection_routes(model)),
      yields_(*this, yields_of(routes_)) {}

std::optional<Vector> Dynamics::past_guards(const Vector& state,
                                            std::span<const std::size_t> entering) const {
  // Lost in any sum with a population, yet its fifth power is above 0. A power of two divides exactly.
  constexpr double trace = 0x1p-200;
  if (comparisons_.empty()) return std::nullopt;
  Vector entered = state;
  for (const std::size_t s : entering)
    if (state[s] == 0) entered[s] = trace;
  if (entered == state || compare_(entered) == compare_(state)) return std::nullopt;
  return entered;
}

Matrix Dynamics::jacobian(const Vector& state) const {
  Matrix result = jacobian_(state);
  for (const std::size_t& s : infected_)
    if (const auto entered = past_guards(state, {&s, 1})) result.col(s) = jacobian_(*entered).col(s);
  return result;
}

Matrix Dynamics::slopes_by_infected(const Function& slopes, const Vector& state) const {
  Matrix result = slopes(state);
  for (std::size_t k = 0; k < infected_.size(); ++k)
    if (const auto entered = past_guards(state, {&infected_[k], 1})) result.col(k) = slopes(*entered).col(k);
  return result;
}

Indices Dynamics::varying_inputs(std::span<const Expr> exprs) const {
  const std::set<Symbol> used = symbols_in(exprs);
  Indices found;
  for (std::size_t i = 0; i < input_symbols_.size(); ++i)
    if (used.contains(input_symbols_[i]) && varies(i)) found.push_back(i);
  return found;
}

void Dynamics::require_uniform(std::span<const Expr> exprs) const {
  if (model_.is_masked && has_integral(exprs))
    throw NoAnswer("the size of a masked domain is not known to the analysis; in place of integral(E), write "
                   "the size times mean(E)");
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
  std::vector<Expr> exprs = start;
  for (const Species& species : model.species) {
    if (!species.infected) exprs.push_back(species.rate.expr);
    state.push_back(species.infected ? Expr(0) : Expr(Symbol::species(state.size())));
  }
  return Rewriter(Symbol::Kind::species, state)(exprs);
}

} // namespace epifront
