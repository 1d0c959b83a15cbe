// Expressions without species, in a few cells and at any time, with the same values on every rank.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "models/tape.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// A stretch of time.
struct Spell {
  double from = 0;
  double to = 0;

  [[nodiscard]] double length() const { return to - from; }
};

class CellSampler {
public:
  /// The parameters' values must have been put into `exprs`. The case and the domain must outlive it.
  CellSampler(const Case& problem, const Domain& domain, const std::vector<Expr>& exprs);

  [[nodiscard]] bool varies_in_time() const { return varies_in_time_; }

  /// Chooses the cells, and reads the rasters there, with what events have set so far. Collective.
  void move_to(std::span<const GlobalCell> cells, Simulation& simulation);

  /// The values in the k-th of those cells.
  Vector at(std::size_t k, double t);
  /// Their values at times spread over a spell, or only once if they are steady.
  std::vector<Vector> over(std::size_t k, Spell spell);

private:
  const Case& problem_;
  const Domain& domain_;
  std::vector<Symbol> symbols_;
  Tape tape_;
  bool varies_in_time_;
  std::vector<Expr> stored_; ///< The symbols that only the simulation can evaluate.
  std::vector<GlobalCell> cells_;
  double read_at_ = NAN;
  std::vector<double> stored_values_; ///< Cell after cell.
};

} // namespace epifront
