#include "solver/failures/guilty_term.hpp"

#include "models/printer.hpp"

#include <fmt/format.h>

namespace epifront {

EquationInCell::EquationInCell(const Discretisation& problem, std::size_t species, const Planes& state,
                               int local_i, int local_j)
    : model_(problem.equations.model), rate_(problem.equations.species[species].rate.expr),
      terms_(additive_terms(rate_)) {
  std::vector<Expr> parts = terms_;
  visit({&rate_, 1}, [&](const Expr& part) { parts.push_back(part); });
  CellProgram program(problem.environment, problem.equations.prepared(parts));
  program.prepare();
  Planes row(parts.size(), state.columns(), 1);
  program.run(&state, local_j, row, 0);
  for (std::size_t k = 0; k < parts.size(); ++k)
    values_[parts[k].identity()] = row.row(k, 0)[local_i];
}

std::string EquationInCell::fault_of(const Expr& part) const {
  const std::vector<Expr>& operands = part.operands();
  switch (part.op()) {
  case Op::divide:
  case Op::mod:
    if (value(operands[1]) == 0) return "divides by zero";
    break;
  case Op::log: return fmt::format("takes the logarithm of {:.3g}", value(operands[0]));
  case Op::sqrt:
  case Op::power:
    if (value(operands[0]) < 0) return fmt::format("takes a root of {:.3g}", value(operands[0]));
    if (value(operands[0]) == 0) return "divides by zero";
    break;
  default: break;
  }
  return operands.empty() ? "is not a finite number" : "overflows";
}

std::optional<std::string> EquationInCell::undefined_part() const {
  const auto is_undefined = [&](const Expr& part) { return !std::isfinite(value(part)); };
  if (!is_undefined(rate_)) return std::nullopt;
  const Expr* part = &rate_;
  while (std::ranges::any_of(part->operands(), is_undefined)) {
    const std::vector<Expr>& operands = part->operands();
    const bool has_chosen = part->op() == Op::select && !is_undefined(operands[0]);
    part = has_chosen ? &operands[value(operands[0]) != 0 ? 1 : 2]
                      : &*std::ranges::find_if(operands, is_undefined);
  }
  return fmt::format("{} {}", expression_text(*part, model_), fault_of(*part));
}

std::optional<std::string> EquationInCell::largest_loss() const {
  const Expr& term = *std::ranges::min_element(terms_, {}, [&](const Expr& each) { return value(each); });
  return value(term) < 0 ? std::optional(expression_text(term, model_)) : std::nullopt;
}

std::optional<std::string> EquationInCell::largest_term() const {
  const Expr& term =
      *std::ranges::max_element(terms_, {}, [&](const Expr& each) { return std::abs(value(each)); });
  return value(term) != 0 ? std::optional(expression_text(term, model_)) : std::nullopt;
}

std::optional<std::string> EquationInCell::jump_to(const EquationInCell& other) const {
  std::optional<std::string> found;
  visit({&rate_, 1}, [&](const Expr& part) {
    if (found || !part.uses(Symbol::Kind::species)) return;
    const Op op = part.op();
    const bool is_stepped = is_comparison(op) || op == Op::floor;
    const double change = std::abs(value(part) - other.value(part));
    if ((is_stepped && change > 0) || (op == Op::mod && change > std::abs(value(part.operands()[1])) / 2))
      found = expression_text(part, model_);
  });
  return found;
}

} // namespace epifront
