// What crosses one side of the grid, for a species whose movement or whose flux there depends on the state.
#pragma once

#include "solver/cells/cell_program.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

/// The species on the side itself are not unknowns. Another's is its given value, or else is extrapolated
/// from the two cells inside. Its own under a flux condition is that at which the half cell passes this very
/// flux, to first order. Both keep the second order in space.
class SideFlux {
public:
  SideFlux(const Environment& environment, const Equations& equations, std::size_t species, int side);

  [[nodiscard]] int side() const { return side_; }
  /// The species that it depends on.
  [[nodiscard]] const std::vector<std::size_t>& reads() const { return reads_; }

  struct Value {
    double inflow = 0; ///< What it adds to the rate of the edge cell.
    double loss = 0;   ///< Minus the slope of that by the cell's own value, with the coefficients held.
  };
  /// At the edge cell (i, j). `inward_taxis` is the speed of taxis on the side, over the cell size.
  Value at(const Planes& state, int local_i, int local_j, double inward_taxis);
  /// For each species that it reads, the slopes of the inflow by the edge cell and by the next one inside.
  /// That by the taxis comes last.
  std::vector<double> slopes(const Planes& state, int local_i, int local_j, double inward_taxis);
  /// In cells along the side's axis, from the edge cell. It is 0 where there is no next one.
  [[nodiscard]] int step_inside(int local_i, int local_j) const;

private:
  void evaluate(PointProgram& program, const Planes& state, int local_i, int local_j, double inward_taxis,
                std::span<double> results) const;

  const Domain& domain_;
  int side_;
  std::array<Expr, 2> inflow_and_loss_;
  std::vector<std::size_t> reads_;
  PointProgram values_;
  PointProgram slopes_;
};

/// A diffusion as a factor that depends on the place alone, and the rest.
std::array<Expr, 2> place_and_state_factors(const Expr& diffusion, const Equations& equations);

} // namespace epifront
