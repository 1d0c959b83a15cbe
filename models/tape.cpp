#include "models/tape.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace epifront {

Tape::Tape(std::span<const Expr> outputs, std::span<const Symbol> inputs)
    : input_count_(inputs.size()), steps_(inputs.size(), Step{Op::symbol, {}}), values_(inputs.size()) {
  std::map<Symbol, std::uint32_t> input_steps;
  for (std::uint32_t i = 0; i < inputs.size(); ++i)
    input_steps[inputs[i]] = i;
  std::unordered_map<const void*, std::uint32_t> step_of;
  std::map<std::tuple<Op, std::array<std::uint32_t, 3>, std::uint64_t>, std::uint32_t> known;
  visit(outputs, [&](const Expr& expr) {
    if (expr.op() == Op::symbol) {
      step_of[expr.identity()] = input_steps.at(expr.symbol());
      return;
    }
    Step step{expr.op(), {}};
    for (std::size_t i = 0; i < expr.operands().size(); ++i)
      step.operands[i] = step_of.at(expr.operands()[i].identity());
    auto operands = step.operands;
    if (step.op == Op::add || step.op == Op::multiply) std::sort(operands.begin(), operands.begin() + 2);
    const auto [entry, is_new] =
        known.try_emplace({step.op, operands, std::bit_cast<std::uint64_t>(expr.constant())},
                          static_cast<std::uint32_t>(steps_.size()));
    step_of[expr.identity()] = entry->second;
    if (!is_new) return;
    steps_.push_back(step);
    values_.push_back(expr.constant());
  });
  for (const Expr& output : outputs)
    output_steps_.push_back(step_of.at(output.identity()));
}

void Tape::fix_last_inputs(std::span<const double> values) {
  input_count_ -= values.size();
  std::ranges::copy(values, values_.data() + input_count_);
  for (std::size_t i = input_count_; i < steps_.size(); ++i) {
    const auto [op, operands] = steps_[i];
    const auto is_fixed = [&](std::uint32_t step) { return steps_[step].op == Op::constant; };
    if (!std::all_of(operands.begin(), operands.begin() + operand_count(op), is_fixed)) continue;
    if (operand_count(op) > 0)
      values_[i] = apply(op, values_[operands[0]], values_[operands[1]], values_[operands[2]]);
    steps_[i] = {};
  }
}

void Tape::evaluate(std::span<double> outputs) {
  for (std::size_t i = input_count_; i < steps_.size(); ++i) {
    const auto& [op, operands] = steps_[i];
    const double a = values_[operands[0]];
    const double b = values_[operands[1]];
    switch (op) { // The common operations are spared a call.
    case Op::constant: break;
    case Op::add: values_[i] = a + b; break;
    case Op::subtract: values_[i] = a - b; break;
    case Op::multiply: values_[i] = a * b; break;
    default: values_[i] = apply(op, a, b, values_[operands[2]]);
    }
  }
  for (std::size_t i = 0; i < output_steps_.size(); ++i)
    outputs[i] = values_[output_steps_[i]];
}

std::vector<double> Tape::operator()(std::span<const double> input_values) {
  std::ranges::copy(input_values, values_.begin());
  std::vector<double> outputs(output_steps_.size());
  evaluate(outputs);
  return outputs;
}

bool same_expression(const Expr& a, const Expr& b) {
  const std::array both{a, b};
  const std::set<Symbol> symbols = symbols_in(both);
  const Tape tape(both, std::vector(symbols.begin(), symbols.end()));
  return tape.output_steps()[0] == tape.output_steps()[1];
}

} // namespace epifront
