// Solves (B - L) u = b for some species on a mesh. B is a small matrix in each cell, and L is their movement,
// by the linear part of the solver's own fluxes. The species that do not move are eliminated cell by cell, so
// the sparse factors hold only those that do. Collective throughout.
#pragma once

#include "solver/spectra/sparse_factors.hpp"
#include "studies/settings/linear_run.hpp"

namespace epifront {

class CellSystem {
public:
  /// The run must outlive it.
  CellSystem(LinearRun& run, const Indices& species, Factors factors = Factors::complete);

  [[nodiscard]] std::size_t width() const { return width_; }
  /// For each species, the most that movement takes from a cell in a unit of time, as a share of what it
  /// holds.
  [[nodiscard]] std::vector<double> leaving_rates() const;

  /// `blocks` has each cell's B, row by row. With a `tail`, u stands for the values over exp(-tail . (x, y)).
  void factor(const CellValues& blocks, const Decay& tail = {});
  /// For an implicit Euler step of reactions with these slopes: B is 1/step less them.
  void factor_step(CellValues slopes, double step);
  [[nodiscard]] CellValues solve(CellValues values, Orientation orientation);

private:
  /// Keeps what undoes the elimination, and returns what is left of B for the moving species.
  Matrix eliminate(const double* block, double* kept) const;
  void add_movement(int i, int j, const Decay& tail);
  [[nodiscard]] std::int64_t first_row_of(int i, int j) const;

  const Domain& domain_;
  const Transport& transport_;
  std::size_t width_;
  Indices still_;        ///< Places among the species.
  Indices moving_;       ///< Likewise,
  Indices in_transport_; ///< and their numbers there.
  std::unique_ptr<SparseFactors> factors_;
  Planes first_rows_; ///< Of each cell in the sparse matrix, counted from 1, with ghosts. 0 outside.
  /// For each cell a matrix like B. With s still and m moving: Bss^-1, Bss^-1 Bsm and Bms Bss^-1 in their
  /// places.
  CellValues eliminated_;
};

/// The cells' small matrices, row by row, times a list.
CellValues block_product(const CellValues& blocks, const CellValues& values, std::size_t width,
                         Orientation orientation);

} // namespace epifront
