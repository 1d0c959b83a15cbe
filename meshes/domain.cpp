#include "meshes/domain.hpp"

#include "meshes/ghost_exchange.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <petscdmda.h>

namespace epifront {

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

void Domain::exchange_ghosts(Planes& planes, std::span<const std::size_t> which, int width) const {
  GhostExchange(*this, {planes, which, width}).fill_ghosts();
}

} // namespace epifront
