// The form of some expressions: all about them but the values of their numbers.
//
// New parameter values seldom change a model's form, so whatever was derived and compiled from it serves
// again. 0, 1 and -1 belong to the form, since terms vanish with them. So does which numbers are equal.
#pragma once

#include "models/expression.hpp"

namespace epifront {

class Form {
public:
  explicit Form(std::span<const Expr> exprs);

  /// Equal for expressions of the same form, and only for them.
  [[nodiscard]] const std::vector<std::uint64_t>& key() const { return key_; }
  /// The values that were taken out.
  [[nodiscard]] const std::vector<double>& numbers() const { return numbers_; }
  /// Puts Symbol::number(k) in place of the k-th of those, in the expressions that gave this form.
  [[nodiscard]] Rewriter generaliser() const;

private:
  std::vector<std::uint64_t> key_;
  std::vector<double> numbers_;
};

} // namespace epifront
