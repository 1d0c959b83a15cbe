#include "meshes/domain.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <petscdmda.h>

namespace epifront {
namespace {

/// Calls `function` on each cell of a slab that is `width` cells thick along `axis`, from `start`.
template <class Function>
void for_slab(Planes& planes, std::span<const std::size_t> which, int axis, int start, int width,
              const Function& function) {
  const int first_i = axis == 0 ? start : 0;
  const int columns = axis == 0 ? width : planes.columns();
  const int first_j = axis == 1 ? start : 0;
  const int rows = axis == 1 ? width : planes.rows();
  for (int j = first_j; j < first_j + rows; ++j) {
    for (const std::size_t plane : which) {
      double* cells = planes.row(plane, j) + first_i;
      for (int i = 0; i < columns; ++i)
        function(cells[i]);
    }
  }
}

} // namespace

std::array<int, 2> choose_layout(const Grid& grid, int available) {
  const auto most = [&](int axis) { return std::max(1, grid.axes[axis].cells / ghost_width); };
  // Costs are estimates, in steps of one cell. A line that is cut takes log2(pieces) rounds of messages to
  // solve, and cutting the x lines takes a second sweep over the cells.
  const auto line_cost = [](int pieces) { return 4 * std::ceil(std::log2(pieces)); };
  constexpr double second_sweep = 0.1;
  std::array best{1, 1};
  double best_cost = 0;
  for (int along_x = 1; along_x <= std::min(available, most(0)); ++along_x) {
    const int along_y = std::min(available / along_x, most(1));
    const double columns = static_cast<double>(grid.axes[0].cells) / along_x;
    const double rows = static_cast<double>(grid.axes[1].cells) / along_y;
    const double cost = columns * line_cost(along_y) + rows * line_cost(along_x) +
                        (along_x > 1 ? second_sweep * rows * columns : 0);
    const int gain = along_x * along_y - best[0] * best[1];
    if (gain > 0 || (gain == 0 && cost < best_cost)) {
      best = {along_x, along_y};
      best_cost = cost;
    }
  }
  return best;
}

Domain::Domain(const Grid& grid, const Ranks& ranks)
    : grid_(grid), ranks_(ranks), layout_(choose_layout(grid, ranks.size())) {
  const DmOwner dmda = make_dmda(1);
  std::array<PetscInt, 2> first{};
  std::array<PetscInt, 2> count{};
  check(DMDAGetCorners(dmda, first.data(), &first[1], nullptr, count.data(), &count[1], nullptr));
  for (int axis = 0; axis < 2; ++axis) {
    const Axis& whole = grid.axes[axis];
    extents_[axis] = {static_cast<int>(first[axis]), static_cast<int>(count[axis]),
                      whole.periodic || first[axis] > 0,
                      whole.periodic || first[axis] + count[axis] < whole.cells};
    line_ranks_.push_back(ranks.split(static_cast<int>(first[1 - axis])));
  }
}

std::string Domain::describe_cell(int local_i, int local_j) const {
  if (dimension() == 0) return "";
  const std::string x = fmt::format(" at x = {:.6g}", centre(0, local_i));
  return dimension() == 1 ? x : fmt::format("{}, y = {:.6g}", x, centre(1, local_j));
}

void Domain::set_mask(Planes inside) {
  mask_ = std::move(inside);
  double count = 0;
  for (int j = 0; j < rows(); ++j)
    count += static_cast<double>(std::ranges::count(mask_.cells(0, j), 1));
  active_cells_ = static_cast<std::int64_t>(ranks_.sum(count));
  exchange_ghosts(mask_, std::array<std::size_t, 1>{0}, ghost_width);
}

Planes Domain::make_planes(std::size_t count) const {
  constexpr int spare_rows = 8; // Room for the ghosts, and for rows taken a SIMD register at a time.
  return {count, columns(), rows(), dimension() == 2 ? spare_rows : 0};
}

DmOwner Domain::make_dmda(std::size_t fields) const {
  const auto boundary = [&](int axis) {
    return grid_.axes[axis].periodic ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
  };
  const auto unknowns = static_cast<PetscInt>(fields);
  DmOwner dmda;
  if (dimension() < 2)
    check(DMDACreate1d(ranks_.comm(), boundary(0), grid_.axes[0].cells, unknowns, dimension() * ghost_width,
                       nullptr, dmda.out()));
  else
    check(DMDACreate2d(ranks_.comm(), boundary(0), boundary(1), DMDA_STENCIL_STAR, grid_.axes[0].cells,
                       grid_.axes[1].cells, layout_[0], layout_[1], unknowns, ghost_width, nullptr, nullptr,
                       dmda.out()));
  check(DMSetUp(dmda));
  return dmda;
}

int Domain::start_of(Slab slab, int side, int width) const {
  const int count = extents_[axis_of_side(side)].count;
  if (slab == Slab::edge) return is_low_side(side) ? 0 : count - width;
  return is_low_side(side) ? -width : count;
}

std::array<std::vector<double>, 4> Domain::swap_slabs(Planes& planes, std::span<const std::size_t> which,
                                                      int width, Slab slab) const {
  std::array<std::vector<double>, 4> sent;
  std::array<std::vector<double>, 4> received;
  std::vector<MPI_Request> requests;
  for (int side = 0; side < 2 * dimension(); ++side) {
    const int axis = axis_of_side(side);
    const bool is_low = is_low_side(side);
    if (!(is_low ? extents_[axis].has_before : extents_[axis].has_after)) continue;
    for_slab(planes, which, axis, start_of(slab, side, width), width,
             [&](double value) { sent[side].push_back(value); });
    const Ranks& line = line_ranks_[axis];
    const int neighbour = (line.rank() + line.size() - inward_sign(side)) % line.size();
    const int count = static_cast<int>(sent[side].size());
    const int own_tag = is_low ? 0 : 1;
    const int neighbours_tag = 1 - own_tag;
    received[side].resize(count);
    MPI_Irecv(received[side].data(), count, MPI_DOUBLE, neighbour, neighbours_tag, line.comm(),
              &requests.emplace_back());
    MPI_Isend(sent[side].data(), count, MPI_DOUBLE, neighbour, own_tag, line.comm(),
              &requests.emplace_back());
  }
  if (!requests.empty()) MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return received;
}

void Domain::exchange_ghosts(Planes& planes, std::span<const std::size_t> which, int width) const {
  const std::array<std::vector<double>, 4> received = swap_slabs(planes, which, width, Slab::edge);
  for (int side = 0; side < 2 * dimension(); ++side) {
    const std::vector<double>& values = received[side];
    std::size_t next = 0;
    for_slab(planes, which, axis_of_side(side), start_of(Slab::ghosts, side, width), width,
             [&](double& ghost) { ghost = values.empty() ? 0 : values[next++]; });
  }
}

void Domain::return_ghosts(Planes& planes, std::span<const std::size_t> which, int width) const {
  const std::array<std::vector<double>, 4> received = swap_slabs(planes, which, width, Slab::ghosts);
  for (int side = 0; side < 2 * dimension(); ++side) {
    std::size_t next = 0;
    if (!received[side].empty())
      for_slab(planes, which, axis_of_side(side), start_of(Slab::edge, side, width), width,
               [&](double& cell) { cell += received[side][next++]; });
  }
}

void Domain::clear_ghosts(Planes& planes, std::span<const std::size_t> which, int width) const {
  for (int side = 0; side < 2 * dimension(); ++side)
    for_slab(planes, which, axis_of_side(side), start_of(Slab::ghosts, side, width), width,
             [](double& ghost) { ghost = 0; });
}

} // namespace epifront
