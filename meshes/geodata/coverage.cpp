#include "meshes/geodata/coverage.hpp"

#include "meshes/geodata/projections.hpp"

#include <cmath>
#include <numeric>

namespace epifront {

Window Window::around(std::span<const Point> points) const {
  const auto [x, y] = bounds_of(points).axes;
  if (!(x.low <= x.high && y.low <= y.high)) return {};
  const auto within = [](double place, int first, int count) {
    return static_cast<int>(std::clamp<double>(place, first, first + count));
  };
  const int left = within(std::floor(x.low), first_column, columns);
  const int bottom = within(std::floor(y.low), first_row, rows);
  return {left, bottom, within(std::ceil(x.high), first_column, columns) - left,
          within(std::ceil(y.high), first_row, rows) - bottom};
}

double signed_area(std::span<const Point> ring) {
  double twice = 0;
  for (std::size_t k = 2; k < ring.size(); ++k)
    twice += (ring[k - 1][0] - ring[0][0]) * (ring[k][1] - ring[0][1]) -
             (ring[k][0] - ring[0][0]) * (ring[k - 1][1] - ring[0][1]);
  return twice / 2;
}

void Coverage::reset(const Window& window) {
  window_ = window;
  changes_.assign(window.size(), 0);
}

void Coverage::add_ring(std::span<const Point> ring) {
  const auto local = [&](Point point) {
    return Point{point[0] - window_.first_column, point[1] - window_.first_row};
  };
  for (std::size_t k = 0; k < ring.size() && !changes_.empty(); ++k)
    add_edge(local(ring[k]), local(ring[(k + 1) % ring.size()]));
}

void Coverage::add_edge(Point from, Point to) {
  // The left side of an anticlockwise ring runs down.
  const double sign = to[1] < from[1] ? 1 : -1;
  if (sign > 0) std::swap(from, to);
  const double bottom = std::max(from[1], 0.0);
  const double top = std::min<double>(to[1], window_.rows);
  if (!(bottom < top)) return;
  const auto x_at = [&](double y) { return std::lerp(from[0], to[0], (y - from[1]) / (to[1] - from[1])); };
  for (auto row = static_cast<int>(bottom); row < top; ++row) {
    const double low = std::max<double>(bottom, row);
    const double high = std::min<double>(top, row + 1);
    const auto [left, right] = std::minmax({x_at(low), x_at(high)});
    add_in_row(row, left, right, sign * (high - low));
  }
}

void Coverage::add_in_row(int row, double left, double right, double height) {
  double* changes = changes_.data() + static_cast<std::size_t>(row) * window_.columns;
  if (left >= window_.columns) return;
  const auto share_between = [&](double from, double to) {
    return left == right ? 1 : (to - from) / (right - left);
  };
  if (left < 0) changes[0] += height * share_between(left, std::min(right, 0.0));
  if (right < 0 || (right == 0 && left < 0)) return;
  auto column = static_cast<int>(std::max(left, 0.0));
  do {
    const double from = std::max<double>(left, column);
    const double to = std::min<double>(right, column + 1);
    const double piece = height * share_between(from, to);
    const double on_its_left = std::midpoint(from, to) - column;
    changes[column] += piece * (1 - on_its_left);
    if (++column < window_.columns) changes[column] += piece * on_its_left;
  } while (column < right && column < window_.columns);
}

std::span<const double> Coverage::areas() {
  for (auto row = changes_.begin(); row != changes_.end(); row += window_.columns)
    std::partial_sum(row, row + window_.columns, row);
  return changes_;
}

} // namespace epifront
