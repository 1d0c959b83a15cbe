#include "solver/methods/reaction_block.hpp"

#include "models/roots.hpp"

#include <algorithm>
#include <numeric>

namespace epifront {

ReactionBlock::ReactionBlock(std::vector<Expr> jacobian, const std::vector<Expr>& shifts)
    : size_(shifts.size()), factors_(std::move(jacobian)), inverse_pivots_(size_) {
  for (std::size_t i = 0; i < size_; ++i)
    for (std::size_t j = 0; j < size_; ++j)
      entry(i, j) = (i == j ? shifts[i] : 0) - entry(i, j);
  // The square root of the precision balances the change to J against the digits lost in dividing.
  constexpr double smallest_pivot = 1e-8;
  std::vector<std::size_t> remaining(size_);
  std::iota(remaining.begin(), remaining.end(), 0);
  while (!remaining.empty()) {
    const std::size_t p = order_.emplace_back(cheapest_pivot(remaining));
    std::erase(remaining, p);
    inverse_pivots_[p] = Expr::make(Op::safe_inverse, {entry(p, p), smallest_pivot * shifts[p]});
    for (const std::size_t i : remaining) {
      if (entry(i, p).is(0)) continue;
      entry(i, p) = entry(i, p) * inverse_pivots_[p];
      for (const std::size_t j : remaining)
        if (!entry(p, j).is(0)) entry(i, j) = entry(i, j) - entry(i, p) * entry(p, j);
    }
  }
}

/// Markowitz's rule. A pivot that is the same in all cells comes first among equals: it needs no division.
std::size_t ReactionBlock::cheapest_pivot(const std::vector<std::size_t>& remaining) const {
  return *std::ranges::min_element(remaining, {}, [&](std::size_t p) {
    const auto in_row =
        std::ranges::count_if(remaining, [&](std::size_t j) { return j != p && !entry(p, j).is(0); });
    const auto in_column =
        std::ranges::count_if(remaining, [&](std::size_t i) { return i != p && !entry(i, p).is(0); });
    return std::pair(in_row * in_column,
                     entry(p, p).uses(Symbol::Kind::species) || entry(p, p).varies_in_space());
  });
}

std::vector<Expr> ReactionBlock::solve(std::vector<Expr> right_side) const {
  for (std::size_t a = 0; a < size_; ++a)
    for (std::size_t b = 0; b < a; ++b)
      right_side[order_[a]] = right_side[order_[a]] - entry(order_[a], order_[b]) * right_side[order_[b]];
  for (std::size_t a = size_; a-- > 0;) {
    Expr& value = right_side[order_[a]];
    for (std::size_t b = a + 1; b < size_; ++b)
      value = value - entry(order_[a], order_[b]) * right_side[order_[b]];
    value = value * inverse_pivots_[order_[a]];
  }
  return right_side;
}

std::vector<Expr> ReactionBlock::pivots() const {
  std::vector<Expr> diagonal;
  diagonal.reserve(size_);
  for (const std::size_t p : order_)
    diagonal.push_back(entry(p, p));
  return diagonal;
}

std::vector<Expr> finite_jacobian(std::span<const Expr> rates) {
  return finite_slopes(jacobian(rates, Symbol::range(Symbol::Kind::species, rates.size())));
}

std::vector<Expr> step_jacobian(std::span<const Expr> rates, const Expr& h) {
  const std::size_t n = rates.size();
  std::vector<Expr> slopes = finite_jacobian(rates);
  const std::set<std::size_t> under_roots = species_under_roots(rates);
  if (under_roots.empty()) return slopes;
  const std::vector<Expr> bounded = finite_jacobian(with_frozen_roots(rates));
  const auto is_steady = [&](std::size_t s) {
    return is_below(h * magnitude(rates[s]), magnitude(Symbol::species(s)));
  };
  // A whole column is chosen at once, so that what one species loses another still gains.
  for (const std::size_t column : under_roots) {
    Expr all_steady = is_steady(column);
    for (std::size_t row = 0; row < n; ++row)
      if (row != column && species_under_roots(rates.subspan(row, 1)).contains(column))
        all_steady = all_steady * is_steady(row);
    const std::size_t own = column * n + column;
    const Expr is_exact = finite_or_zero(is_below(slopes[own], bounded[own]) + all_steady);
    for (std::size_t k = column; k < n * n; k += n)
      slopes[k] = select(is_exact, slopes[k], bounded[k]);
  }
  return slopes;
}

} // namespace epifront
