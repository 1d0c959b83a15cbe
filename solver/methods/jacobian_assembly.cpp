#include "solver/methods/jacobian_assembly.hpp"

#include "solver/methods/reaction_block.hpp"

#include <petscdmda.h>

namespace epifront {

JacobianAssembly::JacobianAssembly(Discretisation& problem, Slopes slopes)
    : problem_(problem), reactions_(problem.environment, find_entries(slopes)),
      row_(pattern_.size(), problem.domain.columns(), 1) {}

void JacobianAssembly::describe_to(DM dmda) const {
  const std::size_t n = problem_.equations.size();
  std::vector<PetscInt> within_cell(n * n);
  std::vector<PetscInt> between_cells(n * n);
  for (const auto& [row, column] : pattern_)
    within_cell[row * n + column] = 1;
  for (const std::size_t s : problem_.equations.moving) {
    between_cells[s * n + s] = 1;
    for (const std::size_t other : problem_.equations.staged)
      if (problem_.equations.responds(s)) within_cell[s * n + other] = between_cells[s * n + other] = 1;
  }
  // In 1-D, PETSc's sparse blocks assume a stencil of one cell, and it needs to enter the pattern itself.
  if (problem_.domain.dimension() < 2) return;
  check(DMDASetBlockFills(dmda, within_cell.data(), between_cells.data()));
  check(DMSetMatrixPreallocateOnly(dmda, PETSC_TRUE));
}

std::vector<Expr> JacobianAssembly::find_entries(Slopes slopes) {
  const std::size_t n = problem_.equations.size();
  const std::vector<Expr> rates = problem_.environment.hoist(problem_.equations.rates);
  const Expr shift = Symbol::scalar(0);
  const std::vector<Expr> dense =
      slopes == Slopes::exact ? finite_jacobian(rates) : step_jacobian(rates, 1 / shift);
  std::vector<Expr> entries;
  for (std::size_t k = 0; k < n * n; ++k) {
    if (dense[k].is(0) && k / n != k % n) continue;
    pattern_.emplace_back(k / n, k % n);
    entries.push_back(dense[k]);
  }
  return problem_.environment.masked(entries);
}

MatStencil JacobianAssembly::stencil(std::size_t species, int local_i, int local_j) const {
  return {0, problem_.domain.extent(1).first + local_j, problem_.domain.extent(0).first + local_i,
          static_cast<PetscInt>(species)};
}

void JacobianAssembly::assemble(Planes& values, double shift, const AddEntries& add) {
  const Equations& equations = problem_.equations;
  problem_.take(values);
  for (std::size_t m = 0; m < equations.moving.size(); ++m)
    if (ResponsiveFaces* response = problem_.transport.response(m)) response->prepare_slopes(values);
  for (int j = 0; j < values.rows(); ++j) {
    add_reactions(values, j, shift, add);
    for (int i = 0; i < values.columns(); ++i)
      for (std::size_t m = 0; m < equations.moving.size(); ++m)
        add_fluxes(values, m, i, j, add);
  }
}

void JacobianAssembly::assemble(Planes& values, double shift, Mat matrix) {
  check(MatZeroEntries(matrix));
  assemble(values, shift,
           [&](const MatStencil& row, std::span<const MatStencil> columns, std::span<const double> entries) {
             check(MatSetValuesStencil(matrix, 1, &row, static_cast<PetscInt>(columns.size()), columns.data(),
                                       entries.data(), ADD_VALUES));
           });
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

void JacobianAssembly::add_reactions(const Planes& values, int local_j, double shift, const AddEntries& add) {
  reactions_.prepare({&shift, 1});
  reactions_.run(&values, local_j, row_, 0);
  std::vector<MatStencil> columns;
  std::vector<double> entries;
  for (int i = 0; i < values.columns(); ++i) {
    for (std::size_t k = 0; k < pattern_.size(); ++k) {
      const auto [s, other] = pattern_[k];
      columns.push_back(stencil(other, i, local_j));
      entries.push_back((s == other ? shift : 0) - row_.row(k, 0)[i]);
      if (k + 1 < pattern_.size() && pattern_[k + 1].first == s) continue;
      add(stencil(s, i, local_j), columns, entries);
      columns.clear();
      entries.clear();
    }
  }
}

void JacobianAssembly::add_fluxes(const Planes& values, std::size_t m, int local_i, int local_j,
                                  const AddEntries& add) const {
  const std::size_t s = problem_.equations.moving[m];
  const MatStencil row = stencil(s, local_i, local_j);
  ResponsiveFaces* response = problem_.transport.response(m);
  if (response != nullptr)
    response->add_slopes(
        values, s, local_i, local_j, [&](std::size_t other, int axis, int offset, double slope) {
          add(row, std::array{stencil(other, local_i + (1 - axis) * offset, local_j + axis * offset)},
              std::array{-slope});
        });
  for (int axis = 0; axis < problem_.domain.dimension(); ++axis) {
    const Faces& faces = problem_.transport.faces(m);
    const FaceRows& rows = faces.along(axis);
    const std::ptrdiff_t stride = axis == 0 ? 1 : values.row_stride();
    std::array<double, 2 * ghost_width + 1> line{};
    double* slopes = line.data() + ghost_width; // Of this cell's rate, by cells along the axis from it.
    int reach = 1;
    for (const int after : {0, 1}) {
      const int i = local_i + (axis == 0 ? after : 0);
      const int j = local_j + axis * after;
      const double sign = after == 0 ? 1 : -1;
      slopes[after - 1] += sign * rows.lower(j)[i];
      slopes[after] -= sign * rows.upper(j)[i];
      const double excess = rows.excess(j) != nullptr ? rows.excess(j)[i] : 0;
      if (excess == 0) continue;
      reach = ghost_width;
      const LimitedSlope slope(values.row(s, j) + i, stride, excess);
      double* upwind = slopes + after + slope.upwind;
      upwind[-slope.forward] -= sign * excess * slope.weights.behind;
      upwind[0] += sign * excess * (slope.weights.behind - slope.weights.ahead);
      upwind[slope.forward] += sign * excess * slope.weights.ahead;
    }
    // The first assembly fixes the pattern, and the time, the state or an event may later call for the
    // limiter.
    if (faces.varies_in_time() || response != nullptr || !problem_.environment.adjustable().empty())
      reach = ghost_width;
    const Axis& whole = problem_.domain.grid().axes[axis];
    std::array<MatStencil, line.size()> columns{};
    std::array<double, line.size()> entries{};
    std::size_t count = 0;
    for (int offset = -reach; offset <= reach; ++offset) {
      const PetscInt position = (axis == 0 ? row.i : row.j) + offset;
      if (!whole.periodic && (position < 0 || position >= whole.cells)) continue;
      columns[count] = stencil(s, local_i + (axis == 0 ? offset : 0), local_j + axis * offset);
      entries[count++] = -slopes[offset];
    }
    add(row, {columns.data(), count}, {entries.data(), count});
  }
}

} // namespace epifront
