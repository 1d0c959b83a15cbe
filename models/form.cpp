#include "models/form.hpp"

#include "models/tape.hpp"

#include <bit>
#include <map>

namespace epifront {
namespace {

bool belongs_to_the_form(double constant) {
  return constant == 0 || constant == 1 || constant == -1;
}

std::uint64_t bits_of(double number) {
  return std::bit_cast<std::uint64_t>(number);
}

} // namespace

Form::Form(std::span<const Expr> exprs) {
  const std::set<Symbol> used = symbols_in(exprs);
  const Tape tape(exprs, std::vector(used.begin(), used.end()));
  key_ = {used.size(), tape.steps().size()};
  for (const auto [kind, index] : used)
    key_.insert(key_.end(), {static_cast<std::uint64_t>(kind), index});
  for (std::size_t k = used.size(); k < tape.steps().size(); ++k) {
    const auto& [op, operands] = tape.steps()[k];
    const double value = tape.values()[k];
    if (op != Op::constant) {
      key_.insert(key_.end(), {static_cast<std::uint64_t>(op), operands[0], operands[1], operands[2]});
    } else if (belongs_to_the_form(value)) {
      key_.insert(key_.end(), {static_cast<std::uint64_t>(Op::constant), bits_of(value)});
    } else {
      key_.push_back(static_cast<std::uint64_t>(Op::symbol));
      numbers_.push_back(value);
    }
  }
  key_.insert(key_.end(), tape.output_steps().begin(), tape.output_steps().end());
}

Rewriter Form::generaliser() const {
  std::map<std::uint64_t, Expr> symbols;
  for (std::size_t k = 0; k < numbers_.size(); ++k)
    symbols.emplace(bits_of(numbers_[k]), Symbol::number(k));
  return Rewriter([symbols = std::move(symbols)](const Expr& part) -> std::optional<Expr> {
    if (!part.is_constant() || belongs_to_the_form(part.constant())) return std::nullopt;
    return symbols.at(bits_of(part.constant()));
  });
}

} // namespace epifront
