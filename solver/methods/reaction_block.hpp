// The sparse LU factors of one cell's shift I - J, as expressions. The pattern is worked out once, and the
// strip machine then factors and solves many cells at a time.
//
// Pivots stay on the diagonal. Where no infected species is present their rows have no entry under a healthy
// species, so no round-off can leak from the healthy species into their exact zeros; a row exchange would
// allow it. A pivot that nearly vanishes is replaced by a small one instead. That is a slight change to J,
// which a W-method permits.
#pragma once

#include "models/expression.hpp"

namespace epifront {

class ReactionBlock {
public:
  /// `jacobian` is square, row by row. `shifts` has an entry for each row.
  ReactionBlock(std::vector<Expr> jacobian, const std::vector<Expr>& shifts);

  [[nodiscard]] std::vector<Expr> solve(std::vector<Expr> right_side) const;
  /// For a J with no negative entry off its diagonal, all are positive exactly when the shift exceeds its
  /// growth rate.
  [[nodiscard]] std::vector<Expr> pivots() const;

private:
  [[nodiscard]] std::size_t cheapest_pivot(const std::vector<std::size_t>& remaining) const;
  Expr& entry(std::size_t row, std::size_t column) { return factors_[row * size_ + column]; }
  [[nodiscard]] const Expr& entry(std::size_t row, std::size_t column) const {
    return factors_[row * size_ + column];
  }

  std::size_t size_;
  std::vector<Expr> factors_;
  std::vector<Expr> inverse_pivots_;
  std::vector<std::size_t> order_;
};

/// d(rates)/d(species), row by row, with 0 for a slope that is infinite or undefined.
std::vector<Expr> finite_jacobian(std::span<const Expr> rates);

/// The Jacobian for a step of `h`. Near zero a root's slope has no bound, and says nothing of a step in which
/// the species multiply. There it is left out, unless it drains its own species, which needs it for
/// stability.
std::vector<Expr> step_jacobian(std::span<const Expr> rates, const Expr& h);

} // namespace epifront
