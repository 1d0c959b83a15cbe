#include "solver/cells/pullback.hpp"

#include "solver/cells/recipes.hpp"

#include <numeric>

namespace epifront {
namespace {

/// Array k is the weight on expression k.
ExprLists pullback_recipe(const ExprLists& ingredients) {
  const std::vector<Expr>& exprs = ingredients[0];
  const Expr& inside = ingredients[1].front();
  const std::vector<Symbol> weights = Symbol::range(Symbol::Kind::array, exprs.size());
  std::vector<Expr> slopes =
      cotangents(exprs, std::vector<Expr>(weights.begin(), weights.end()), state_symbols(exprs));
  for (Expr& slope : slopes)
    slope = select(inside, slope, 0);
  return {slopes};
}

} // namespace

std::vector<Symbol> state_symbols(std::span<const Expr> exprs) {
  std::vector<Symbol> symbols = listed_symbols(exprs);
  std::erase_if(symbols, [](Symbol symbol) {
    return symbol.kind != Symbol::Kind::species && symbol.kind != Symbol::Kind::mean;
  });
  return symbols;
}

Pullback::Pullback(const Environment& environment, std::span<const Expr> exprs)
    : variables_(state_symbols(exprs)),
      program_(std::move(
          programs_from(pullback_recipe, {{exprs.begin(), exprs.end()}, {environment.inside()}}, environment)
              .front())),
      row_(variables_.size(), environment.domain().columns(), 1) {}

void Pullback::add(const Planes& values, const WeightRows& weights, Planes& slopes,
                   std::span<double> mean_slopes) {
  if (variables_.empty()) return;
  program_.prepare();
  for (int j = 0; j < values.rows(); ++j) {
    program_.set_arrays([&](std::size_t k) { return weights(k, j); });
    program_.run(&values, j, row_, 0);
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      const auto [kind, index] = variables_[k];
      const std::span<double> row = row_.cells(k, 0);
      if (kind == Symbol::Kind::mean)
        mean_slopes[index] += std::reduce(row.begin(), row.end());
      else
        std::transform(row.begin(), row.end(), slopes.row(index, j), slopes.row(index, j), std::plus());
    }
  }
}

MeanPullback::MeanPullback(const Environment& environment, const Equations& equations)
    : domain_(environment.domain()), equations_(equations), weight_(1, domain_.columns(), 1) {
  for (const Equations::Mean& mean : equations.means)
    pullbacks_.emplace_back(environment, equations.with_safe_roots({&mean.of, 1}));
}

/// A mean that is inside another comes before it, so going backwards each has all its slope in its turn.
void MeanPullback::add(const Planes& values, std::vector<double> mean_slopes, Planes& slopes) {
  for (std::size_t k = mean_slopes.size(); k-- > 0;) {
    const double slope = domain_.ranks().sum(mean_slopes[k]);
    if (slope == 0) continue;
    const std::int64_t cells =
        equations_.means[k].is_over_grid ? domain_.grid().cell_count() : domain_.active_cells();
    std::ranges::fill(weight_.cells(0, 0), slope / static_cast<double>(cells));
    pullbacks_[k].add(
        values, [&](std::size_t, int) { return weight_.row(0, 0); }, slopes, mean_slopes);
  }
}

} // namespace epifront
