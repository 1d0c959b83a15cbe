// The sparse Jacobian of du/dt, row by row.
#pragma once

#include "solver/discretisation.hpp"

#include <petscmat.h>

namespace epifront {

/// Takes some entries of one row, which add to any that were given before. A stencil's i and j are global,
/// and may lie past a periodic side; its c is the species.
using AddEntries = std::function<void(const MatStencil& row, std::span<const MatStencil> columns,
                                      std::span<const double> entries)>;

class JacobianAssembly {
public:
  enum class Slopes : std::uint8_t {
    exact,
    for_a_step, ///< See step_jacobian. The step is 1/shift.
  };
  JacobianAssembly(Discretisation& problem, Slopes slopes);

  /// Tells a DMDA with one unknown a species which entries can be non-zero. Call it before DMCreateMatrix.
  void describe_to(DM dmda) const;

  /// Gives this rank's rows of shift I - d(du/dt)/du, at `values` and the clock's time. Collective.
  void assemble(Planes& values, double shift, const AddEntries& add);
  /// The same into a matrix of that DMDA.
  void assemble(Planes& values, double shift, Mat matrix);

private:
  /// Fills the pattern, and returns its entries.
  std::vector<Expr> find_entries(Slopes slopes);
  void add_reactions(const Planes& values, int local_j, double shift, const AddEntries& add);
  void add_fluxes(const Planes& values, std::size_t m, int local_i, int local_j, const AddEntries& add) const;
  [[nodiscard]] MatStencil stencil(std::size_t species, int local_i, int local_j) const;

  Discretisation& problem_;
  std::vector<std::pair<std::size_t, std::size_t>> pattern_; ///< Of the reactions, with the whole diagonal.
  CellProgram reactions_;
  Planes row_;
};

} // namespace epifront
