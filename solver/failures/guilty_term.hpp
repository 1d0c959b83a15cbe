// Finds the part of an equation that stops a run, in the model's own words. Nothing here is collective.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// One species' equation in one cell of a state, at the clock's time.
class EquationInCell {
public:
  EquationInCell(const Discretisation& problem, std::size_t species, const Planes& state, int local_i,
                 int local_j);

  [[nodiscard]] double rate() const { return value(rate_); }

  // Each gives nothing where the equation has no such part.

  /// "I/(S + I) divides by zero": the innermost part that is not finite, and why.
  [[nodiscard]] std::optional<std::string> undefined_part() const;
  /// The term of the sum that takes most away.
  [[nodiscard]] std::optional<std::string> largest_loss() const;
  [[nodiscard]] std::optional<std::string> largest_term() const;
  /// The innermost part that jumps with the state, and has another value in `other`.
  [[nodiscard]] std::optional<std::string> jump_to(const EquationInCell& other) const;

private:
  [[nodiscard]] double value(const Expr& part) const { return values_.at(part.identity()); }
  [[nodiscard]] std::string fault_of(const Expr& part) const;

  const Model& model_;
  Expr rate_;
  std::vector<Expr> terms_;
  std::unordered_map<const void*, double> values_; ///< Of every part and term.
};

} // namespace epifront
