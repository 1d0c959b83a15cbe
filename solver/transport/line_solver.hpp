// Solves (I - tau A) x = b in place along one axis, for all moving species and across ranks.
#pragma once

#include "solver/transport/line_factors.hpp"
#include "solver/transport/transport.hpp"

namespace epifront {

/// The sweeps are separate calls, so that other work on a row can be done while it is in cache.
/// A solve is: `eliminate` in `order`, `join`, then `substitute`, which along y must be in the reverse
/// order. Along x each call takes `batch_rows` rows, and without coupling `join` may be left out.
class LineSolver {
public:
  LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, int axis,
             Orientation orientation = Orientation::plain);
  /// Along y, in either order. The ranks of a line need not agree on it.
  LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, RowOrder order);

  [[nodiscard]] bool is_coupled() const { return coupled_; }
  [[nodiscard]] int batch_rows() const {
    return axis_ == 0 && domain_.dimension() == 2 ? kernels().lanes : 1;
  }

  void factor(double tau);
  /// Adds the share of the factors that goes with row `local_j`.
  void list_factors(int local_j, std::vector<strip::Upcoming>& upcoming) const {
    for (const LineFactors& factors : factors_)
      factors.list_row(local_j, upcoming);
  }

  /// `row` is row `local_j` of species m, and the row above it is `row_stride` further.
  void eliminate(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j);
  /// Finds the values just past the ends of this rank's lines. Collective.
  void join();
  void substitute(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j);
  /// All three, for the moving species in their own planes and a rising order. Collective.
  void solve(Planes& values, std::span<const std::size_t> moving);

private:
  LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, int axis,
             RowOrder order, Orientation orientation);

  /// In the order of the forward sweep.
  enum End : std::uint8_t { first, last, before, after, zeros, end_count };
  double* ends(End end, std::size_t m) { return ends_.row(end, static_cast<int>(m)); }
  [[nodiscard]] const LineFactors& factors(std::size_t m) const { return factors_[transport_.group_of(m)]; }

  const Domain& domain_;
  const Transport& transport_;
  int axis_;
  RowOrder order_;
  bool coupled_;
  std::vector<LineFactors> factors_;
  Planes ends_; ///< A row for each species, with a value for each line.
};

} // namespace epifront
