#include "meshes/blocks.hpp"

#include <cmath>

namespace epifront {

Grid coarsened(const Grid& grid, std::int64_t most_cells) {
  constexpr int fewest_along_axis = 4;
  if (grid.cell_count() <= most_cells) return grid;
  Grid coarse = grid;
  const int narrow = grid.axes[1].cells <= grid.axes[0].cells ? 1 : 0;
  const int across = grid.axes[narrow].cells;
  const double shrink = std::sqrt(static_cast<double>(most_cells) / static_cast<double>(grid.cell_count()));
  coarse.axes[narrow].cells =
      std::clamp(static_cast<int>(std::lround(across * shrink)), std::min(across, fewest_along_axis), across);
  coarse.axes[1 - narrow].cells = static_cast<int>(
      std::min<std::int64_t>(grid.axes[1 - narrow].cells, most_cells / coarse.axes[narrow].cells));
  return coarse;
}

template <class Function>
void Blocks::for_each_cell(const Function& function) const {
  for (int j = 0; j < domain_.rows(); ++j)
    for (int i = 0; i < domain_.columns(); ++i)
      if (domain_.is_active(i, j)) function(offsets_[0][i] + offsets_[1][j], i, j);
}

template <class Test>
void Blocks::prefer(const Test& test) {
  std::vector<double> last(counts_.size(), -1);
  for_each_cell([&](std::size_t block, int i, int j) {
    if (test(i, j)) last[block] = domain_.global_number(i, j);
  });
  domain_.ranks().max(last);
  for (std::size_t block = 0; block < last.size(); ++block)
    if (last[block] >= 0) sampled_[block] = last[block];
}

Blocks::Blocks(const Domain& domain, const Grid& blocks, int refinement)
    : domain_(domain), counts_(blocks.cell_count()), sampled_(counts_.size()) {
  for (int axis = 0; axis < 2; ++axis) {
    const int together = axis < domain.dimension() ? refinement : 1;
    const std::int64_t cells = domain.grid().axes[axis].cells / together;
    const Extent& extent = domain.extent(axis);
    for (int global = extent.first; global < extent.first + extent.count; ++global) {
      const std::int64_t block = std::int64_t{global / together} * blocks.axes[axis].cells / cells;
      offsets_[axis].push_back(block * (axis == 0 ? 1 : blocks.axes[0].cells));
    }
  }
  for_each_cell([&](std::size_t block, int /*i*/, int /*j*/) { ++counts_[block]; });
  domain.ranks().sum(counts_);
  prefer([](int /*i*/, int /*j*/) { return true; });
}

std::vector<double> Blocks::means(const Planes& planes, std::size_t plane) const {
  std::vector<double> sums(counts_.size());
  for_each_cell([&](std::size_t block, int i, int j) { sums[block] += planes.row(plane, j)[i]; });
  domain_.ranks().sum(sums);
  for (std::size_t block = 0; block < sums.size(); ++block)
    sums[block] /= std::max(counts_[block], 1.0);
  return sums;
}

std::vector<double> Blocks::samples(const Planes& planes, std::size_t plane) const {
  std::vector<double> values(counts_.size());
  const std::vector<GlobalCell> cells = sampled_cells();
  for (std::size_t block = 0; block < values.size(); ++block) {
    const auto [i, j] = cells[block];
    if (counts_[block] > 0 && domain_.extent(0).holds(i) && domain_.extent(1).holds(j))
      values[block] = planes.row(plane, j - domain_.extent(1).first)[i - domain_.extent(0).first];
  }
  domain_.ranks().sum(values);
  return values;
}

std::vector<GlobalCell> Blocks::sampled_cells() const {
  const std::int64_t columns = domain_.grid().axes[0].cells;
  std::vector<GlobalCell> cells(sampled_.size());
  std::ranges::transform(sampled_, cells.begin(), [&](double number) {
    const auto whole = static_cast<std::int64_t>(number);
    return GlobalCell{static_cast<int>(whole % columns), static_cast<int>(whole / columns)};
  });
  return cells;
}

void Blocks::sample_extremes_of(const Planes& planes, std::size_t plane) {
  constexpr double near_share_of_range = 0.1;
  double lowest = INFINITY;
  double highest = -INFINITY;
  for_each_cell([&](std::size_t /*block*/, int i, int j) {
    lowest = std::min(lowest, planes.row(plane, j)[i]);
    highest = std::max(highest, planes.row(plane, j)[i]);
  });
  // Minus the lowest value and the highest: of all cells, and then of the samples.
  std::array<double, 4> bounds{-lowest, highest, -INFINITY, -INFINITY};
  domain_.ranks().max(bounds);
  const std::vector<double> sampled = samples(planes, plane);
  for (std::size_t block = 0; block < sampled.size(); ++block) {
    if (counts_[block] == 0) continue;
    bounds[2] = std::max(bounds[2], -sampled[block]);
    bounds[3] = std::max(bounds[3], sampled[block]);
  }
  for (const std::size_t end : {0, 1}) {
    if (!(bounds[end] - bounds[2 + end] > near_share_of_range * (bounds[0] + bounds[1]))) continue;
    const double extreme = end == 0 ? -bounds[0] : bounds[1];
    prefer([&](int i, int j) { return planes.row(plane, j)[i] == extreme; });
  }
}

} // namespace epifront
