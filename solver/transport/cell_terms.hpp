// The coefficients of one species' movement in each cell, from which its faces are made.
#pragma once

#include "solver/cells/cell_program.hpp"
#include "solver/kernels/kernels.hpp"

namespace epifront {

/// Expressions on all cells and a layer of ghost cells. One that is constant takes a single row.
class CellTerms {
public:
  using Term = std::size_t;

  /// Equal expressions are one term. Call it before `compile`.
  Term add(const Expr& expr);
  void compile(Environment& environment);
  [[nodiscard]] const std::vector<Expr>& exprs() const { return exprs_; }

  /// `state` has a plane for each species. Collective.
  void compute(const Planes& state);

  [[nodiscard]] const double* row(Term term, int local_j) const {
    return planes_[term] ? values_.row(*planes_[term], local_j) : constants_.row(term, 0);
  }
  /// On either side of the faces before row `local_j`, or along it.
  [[nodiscard]] FaceSides around(Term term, int axis, int local_j) const {
    return {axis == 0 ? row(term, local_j) - 1 : row(term, local_j - 1), row(term, local_j)};
  }

private:
  const Domain* domain_ = nullptr;
  std::vector<Expr> exprs_;
  std::vector<std::optional<std::size_t>> planes_; ///< For each term that varies.
  std::vector<std::size_t> all_planes_;
  std::optional<CellProgram> program_;
  Planes values_;
  Planes constants_;
};

} // namespace epifront
