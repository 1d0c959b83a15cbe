#include "postprocess/front_tracker.hpp"

#include <algorithm>
#include <utility>

namespace epifront {
namespace {

/// The front's own level, then two further down its tail.
constexpr std::array<double, 3> level_shares{1, 1e-2, 1e-4};

/// What a scan finds: the last step at or above each level, or -1, and then these.
enum Finding : std::uint8_t { peak = level_shares.size(), last_active, found_each };

/// A grid line walked in one direction. Cells are counted from the end at which the walk starts.
struct Walk {
  Direction direction;
  int line; ///< The global index across the direction.
  int cells;

  [[nodiscard]] int index(int step) const { return direction.sign > 0 ? step : cells - 1 - step; }
  [[nodiscard]] std::array<int, 2> cell(int step) const {
    const int along = index(std::clamp(step, 0, cells - 1));
    return direction.axis == 0 ? std::array{along, line} : std::array{line, along};
  }
};

/// In 2-D the origin lies between two lines of cells, and both are walked.
std::vector<Walk> walks_through(const Grid& grid, const std::array<double, 2>& origin) {
  std::vector<Walk> walks;
  for (int d = 0; d < 2 * grid.dimension; ++d) {
    const int axis = directions[d].axis;
    const Axis& across = grid.axes[1 - axis];
    const int first = across.cells_around(origin[1 - axis]).first;
    for (int k = 0; k < grid.dimension; ++k)
      walks.push_back({directions[d], std::min(first + k, across.cells - 1), grid.axes[axis].cells});
  }
  return walks;
}

using ScanResult = std::array<double, found_each>;

/// On this rank.
ScanResult scan(const Domain& domain, const Field& field, const Walk& walk, double level) {
  ScanResult result{-1, -1, -1, 0, -1};
  const int axis = walk.direction.axis;
  const Extent& along = domain.extent(axis);
  const int line = walk.line - domain.extent(1 - axis).first;
  for (int k = 0; domain.extent(1 - axis).holds(walk.line) && k < along.count; ++k) {
    const double value = axis == 0 ? field.row(line)[k] : field.row(k)[line];
    result[peak] = std::max(result[peak], value);
    if (axis == 0 ? domain.is_active(k, line) : domain.is_active(line, k))
      result[last_active] = std::max<double>(result[last_active], walk.index(along.first + k));
    for (std::size_t n = level_shares.size(); n-- > 0 && value >= level * level_shares[n];)
      result[n] = std::max<double>(result[n], walk.index(along.first + k));
  }
  return result;
}

/// A crossing lies just past a step that this rank found, or between another rank's cells and its own.
std::map<int, double> values_beside_crossings(const Domain& domain, const Field& field, const Walk& walk,
                                              const ScanResult& own) {
  const Extent& along = domain.extent(walk.direction.axis);
  std::map<int, double> values;
  const auto keep = [&](int step) {
    const auto [i, j] = walk.cell(step);
    if (domain.extent(0).holds(i) && domain.extent(1).holds(j))
      values[step] = field.row(j - domain.extent(1).first)[i - domain.extent(0).first];
  };
  keep(std::min(walk.index(along.first), walk.index(along.first + along.count - 1)));
  for (std::size_t n = 0; n < level_shares.size(); ++n)
    for (const int past : {0, 1})
      keep(static_cast<int>(own[n]) + past);
  return values;
}

/// From what `scan` found, and the two values around each crossing.
Crossing crossing_of(const Walk& walk, const Axis& axis, double level, const double* found,
                     const double* values) {
  std::array<double, level_shares.size()> positions{};
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto step = static_cast<int>(found[n]);
    const double share = crossing_share(values[2 * n], values[2 * n + 1], level * level_shares[n]);
    positions[n] = step < 0 || step == found[last_active]
                       ? NAN
                       : axis.centre(walk.index(step)) + walk.direction.sign * share * axis.spacing();
  }
  using State = Crossing::State;
  return {found[0] < 0               ? State::absent
          : std::isnan(positions[0]) ? State::at_boundary
                                     : State::inside,
          positions[0], std::log(level_shares[1] / level_shares[2]) / std::abs(positions[2] - positions[1]),
          found[peak]};
}

/// Between two neighbouring lines, `share` of the way to the second.
Crossing between(const Crossing& a, const Crossing& b, double share) {
  if (a.state != Crossing::State::inside || b.state != Crossing::State::inside) return share <= 0.5 ? a : b;
  return {a.state, std::lerp(a.position, b.position, share), std::lerp(a.tail_decay, b.tail_decay, share),
          std::lerp(a.peak, b.peak, share)};
}

} // namespace

void FrontTracker::look(const Field& field, double t, double steps) {
  samples_.push_back({.t = t, .crossings = {}, .steps = steps});
  for (const Walk& walk : walks_through(domain_.grid(), origin_)) {
    const ScanResult own = scan(domain_, field, walk, level_);
    found_.insert(found_.end(), own.begin(), own.end());
    kept_.push_back(values_beside_crossings(domain_, field, walk, own));
  }
}

std::vector<FrontSample> FrontTracker::collect() {
  if (samples_.empty()) return {};
  domain_.ranks().max(found_);
  std::vector<double> values;
  for (std::size_t k = 0; k < kept_.size(); ++k)
    for (std::size_t n = 0; n < level_shares.size(); ++n)
      for (const int past : {0, 1})
        values.push_back(kept_[k][static_cast<int>(found_[k * found_each + n]) + past]); // 0 on other ranks.
  domain_.ranks().sum(values);

  const Grid& grid = domain_.grid();
  const std::vector<Walk> walks = walks_through(grid, origin_);
  const std::size_t lines = grid.dimension;
  for (std::size_t k = 0; k < kept_.size(); ++k) {
    const std::size_t w = k % walks.size();
    const int axis = walks[w].direction.axis;
    const Crossing crossing = crossing_of(walks[w], grid.axes[axis], level_, &found_[k * found_each],
                                          &values[k * 2 * level_shares.size()]);
    const double share = grid.axes[1 - axis].cells_around(origin_[1 - axis]).second;
    Crossing& result = samples_[k / walks.size()].crossings[w / lines];
    result = w % lines == 0 ? crossing : between(result, crossing, share);
  }
  found_.clear();
  kept_.clear();
  return std::exchange(samples_, {});
}

MaskEdges mask_edges(const Domain& domain, const std::array<double, 2>& origin) {
  MaskEdges edges;
  const Grid& grid = domain.grid();
  const Field mask{"", &domain.mask(), 0};
  for (int d = 0; domain.has_mask() && d < 2 * grid.dimension; ++d) {
    const Direction direction = directions[d];
    const Axis& along = grid.axes[direction.axis];
    const Axis& across = grid.axes[1 - direction.axis];
    const int first = across.cells_around(origin[1 - direction.axis]).first;
    const Walk walk{direction, first, along.cells};
    const Walk beside{direction, std::min(first + 1, across.cells - 1), along.cells};
    std::vector<std::array<int, 2>> cells;
    for (int step = 0; step < along.cells; ++step)
      cells.insert(cells.end(), {walk.cell(step), beside.cell(step)});
    const std::vector<double> inside = values_at(domain, {&mask, 1}, cells);
    const auto ends_at = [&](int k) { return inside[k - 2] != 0 && inside[k] == 0; };
    for (int step = 1; step < along.cells; ++step)
      if (ends_at(2 * step) || ends_at(2 * step + 1))
        edges[d].push_back(along.centre(walk.index(step)) - direction.sign * along.spacing() / 2);
  }
  return edges;
}

std::array<double, 2> centre_of(const Domain& domain, const Field& field) {
  std::array<double, 3> moments{};
  for (int j = 0; j < domain.rows(); ++j) {
    for (int i = 0; i < domain.columns(); ++i) {
      const double weight = std::max(field.row(j)[i], 0.0);
      moments = {moments[0] + weight * domain.centre(0, i), moments[1] + weight * domain.centre(1, j),
                 moments[2] + weight};
    }
  }
  domain.ranks().sum(moments);
  const auto& [x, y] = domain.grid().axes;
  if (moments[2] == 0) return {(x.low + x.high) / 2, (y.low + y.high) / 2};
  return {moments[0] / moments[2], moments[1] / moments[2]};
}

} // namespace epifront
