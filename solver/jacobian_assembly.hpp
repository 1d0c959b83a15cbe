// The sparse Jacobian of du/dt, on a DMDA with one unknown a species.
#pragma once

#include "solver/discretisation.hpp"

#include <petscmat.h>

namespace epifront {

class JacobianAssembly {
public:
  /// Tells the DMDA which entries can be non-zero, so it must come before DMCreateMatrix.
  JacobianAssembly(Discretisation& problem, DM dmda);

  /// matrix = shift I - d(du/dt)/du at `values` and the clock's time. Collective.
  void assemble(Planes& values, double shift, Mat matrix);

private:
  /// Fills the pattern, and returns its entries.
  std::vector<Expr> find_entries();
  void add_reactions(const Planes& values, int local_j, double shift, Mat matrix);
  void add_fluxes(const Planes& values, std::size_t m, int local_i, int local_j, Mat matrix) const;
  [[nodiscard]] MatStencil stencil(std::size_t species, int local_i, int local_j) const;

  Discretisation& problem_;
  std::vector<std::pair<std::size_t, std::size_t>> pattern_; ///< Of the reactions, with the whole diagonal.
  CellProgram reactions_;
  Planes row_;
};

} // namespace epifront
