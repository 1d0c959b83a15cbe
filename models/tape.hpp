// Expressions flattened into steps, with equal terms merged, and their evaluation at one point.
#pragma once

#include "models/expression.hpp"

#include <array>

namespace epifront {

class Tape {
public:
  /// The first steps are the inputs, in order. Operands come before the steps that use them.
  struct Step {
    Op op = Op::constant;
    std::array<std::uint32_t, 3> operands{};
  };

  /// Every symbol in `outputs` must be among `inputs`.
  Tape(std::span<const Expr> outputs, std::span<const Symbol> inputs);

  /// The values of the inputs, which last between evaluations.
  std::span<double> inputs() { return {values_.data(), input_count_}; }
  /// Gives the last inputs these values for good. They are inputs no longer, and what depends on them alone
  /// is worked out now.
  void fix_last_inputs(std::span<const double> values);
  void evaluate(std::span<double> outputs);
  std::vector<double> operator()(std::span<const double> input_values);

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<std::uint32_t>& output_steps() const { return output_steps_; }
  /// One value a step: constants always, and the others as last evaluated.
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

private:
  std::size_t input_count_;
  std::vector<Step> steps_;
  std::vector<std::uint32_t> output_steps_;
  std::vector<double> values_;
};

/// Whether two expressions are the same term by term.
bool same_expression(const Expr& a, const Expr& b);

} // namespace epifront
