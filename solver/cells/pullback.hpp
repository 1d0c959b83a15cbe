// Weights on some expressions, passed back to the species that they are made of.
#pragma once

#include "solver/cells/cell_program.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

/// Gives the weights on expression k in one row of cells.
using WeightRows = std::function<const double*(std::size_t k, int local_j)>;

/// With a plane for each expression.
inline WeightRows rows_of(const Planes& weights) {
  return [&weights](std::size_t k, int local_j) { return weights.row(k, local_j); };
}

/// For the sum of weight x expression over the expressions and the cells of the domain.
class Pullback {
public:
  /// The expressions are prepared for the solver; see Equations::prepared.
  Pullback(const Environment& environment, std::span<const Expr> exprs);

  /// Adds its slopes by each cell's species, at `values` and the clock's time. This rank's share of those by
  /// the means goes to `mean_slopes`, which has a place for each of the equations' means if any is used.
  void add(const Planes& values, const WeightRows& weights, Planes& slopes, std::span<double> mean_slopes);

private:
  std::vector<Symbol> variables_;
  CellProgram program_;
  Planes row_;
};

/// Takes slopes by the means on to the species.
class MeanPullback {
public:
  MeanPullback(const Environment& environment, const Equations& equations);

  /// `mean_slopes` are this rank's shares. The environment must hold the means of `values`. It does nothing
  /// for a mean whose slope is 0. Collective.
  void add(const Planes& values, std::vector<double> mean_slopes, Planes& slopes);

private:
  const Domain& domain_;
  const Equations& equations_;
  std::vector<Pullback> pullbacks_;
  Planes weight_;
};

/// The species and the means that some expressions use, in that order.
std::vector<Symbol> state_symbols(std::span<const Expr> exprs);

} // namespace epifront
