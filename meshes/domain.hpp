// One rank's part of a grid, as a PETSc DMDA splits it.
#pragma once

#include "meshes/grid.hpp"
#include "meshes/planes.hpp"
#include "parallel/petsc.hpp"
#include "parallel/ranks.hpp"

#include <petscdm.h>

namespace epifront {

using DmOwner = Owner<DM, DMDestroy>;

/// The ranks along x and y for at most `available`. Fewer are used where the grid is too small for all.
std::array<int, 2> choose_layout(const Grid& grid, int available);

/// A rank's cells along one axis.
struct Extent {
  int first = 0; ///< Global index.
  int count = 1;
  bool has_before = false; ///< A neighbour lies past the low end: another rank, or a periodic side.
  bool has_after = false;

  [[nodiscard]] bool holds(int global_index) const {
    return global_index >= first && global_index < first + count;
  }
};

class Domain {
public:
  /// Collective. `ranks` must be as many as choose_layout uses.
  Domain(const Grid& grid, const Ranks& ranks);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] int dimension() const { return grid_.dimension; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  /// The ranks that share this one's lines along an axis, in order.
  [[nodiscard]] const Ranks& ranks_along(int axis) const { return line_ranks_[axis]; }
  [[nodiscard]] const Extent& extent(int axis) const { return extents_[axis]; }
  [[nodiscard]] int columns() const { return extents_[0].count; }
  [[nodiscard]] int rows() const { return extents_[1].count; }
  [[nodiscard]] double centre(int axis, int local_index) const {
    return grid_.axes[axis].centre(extents_[axis].first + local_index);
  }
  /// Of a cell among all of the grid's, row by row. It is a double so that ranks can reduce it.
  [[nodiscard]] double global_number(int local_i, int local_j) const {
    return static_cast<double>(extents_[1].first + local_j) * grid_.axes[0].cells + extents_[0].first +
           local_i;
  }
  /// " at x = 1.5, y = 2" for messages; nothing in 0-D.
  [[nodiscard]] std::string describe_cell(int local_i, int local_j) const;

  /// Leaves the cells where `inside` is 0 out of the domain. Collective.
  void set_mask(Planes inside);
  /// Whether any cell of the whole grid is left out.
  [[nodiscard]] bool has_mask() const { return active_cells_ < grid_.cell_count(); }
  /// 1 inside and 0 outside, where there is a mask.
  [[nodiscard]] const Planes& mask() const { return mask_; }
  /// For ghost cells too.
  [[nodiscard]] bool is_active(int local_i, int local_j) const {
    return !has_mask() || mask_.row(0, local_j)[local_i] != 0;
  }
  [[nodiscard]] std::int64_t active_cells() const { return active_cells_; }

  [[nodiscard]] Planes make_planes(std::size_t count) const;
  /// A DMDA with this split and `fields` unknowns a cell. Collective.
  [[nodiscard]] DmOwner make_dmda(std::size_t fields) const;

  /// Fills the ghost cells of some planes from the neighbours, and with zeros outside the grid. Collective.
  void exchange_ghosts(Planes& planes, std::span<const std::size_t> which, int width) const;

private:
  Grid grid_;
  Ranks ranks_;
  std::array<int, 2> layout_;
  std::array<Extent, 2> extents_;
  std::vector<Ranks> line_ranks_;
  Planes mask_;
  std::int64_t active_cells_ = grid_.cell_count();
};

} // namespace epifront
