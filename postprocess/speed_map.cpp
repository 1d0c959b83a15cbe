#include "postprocess/speed_map.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// In place of a delay: the cell is masked or off the grid. Ghost cells there get it by themselves.
constexpr double no_cell = 0;

/// The size of the change of the delay from cell to cell along one axis, from a cell and its two neighbours.
double delay_per_cell(double before, double here, double after) {
  const bool has_before = before > 0;
  const bool has_after = after > 0;
  // Between two walls the front can only run along them.
  if (!has_before && !has_after) return before == no_cell && after == no_cell ? 0 : NAN;
  if (!has_before || !has_after) return std::abs(here - (has_before ? before : after));
  // Where two fronts meet, a central difference spans the ridge and gives no slope. So it is kept near the
  // difference from the side that the front came from.
  constexpr double leeway = 1.1;
  const double upwind = std::max({here - before, here - after, 0.0});
  return std::clamp(std::abs(after - before) / 2, upwind / leeway, upwind * leeway);
}

/// The times since the start, with ghost cells. A cell that was past the level from the start has none.
Planes delays_of(const Domain& domain, const Field& arrival_times, double start) {
  Planes delays = domain.make_planes(1);
  for (int j = 0; j < domain.rows(); ++j) {
    for (int i = 0; i < domain.columns(); ++i) {
      const double delay = arrival_times.row(j)[i] - start;
      delays.row(0, j)[i] = !domain.is_active(i, j) ? no_cell : delay > 0 ? delay : NAN;
    }
  }
  domain.exchange_ghosts(delays, std::array<std::size_t, 1>{0}, 1);
  return delays;
}

} // namespace

Planes speed_map(const Domain& domain, const Field& arrival_times, double start) {
  // Cells that reach the level within this share of the delay do so together, and no front passes them.
  constexpr double same_time = 1e-9;
  const Planes delays = delays_of(domain, arrival_times, start);
  const auto& [x, y] = domain.grid().axes;
  Planes speeds = domain.make_planes(1);
  for (int j = 0; j < domain.rows(); ++j) {
    const double* row = delays.row(0, j);
    for (int i = 0; i < domain.columns(); ++i) {
      const double along_x = delay_per_cell(row[i - 1], row[i], row[i + 1]);
      const double along_y = domain.dimension() < 2
                                 ? 0
                                 : delay_per_cell(delays.row(0, j - 1)[i], row[i], delays.row(0, j + 1)[i]);
      const bool is_passed = row[i] > 0 && along_x + along_y > same_time * row[i];
      speeds.row(0, j)[i] = is_passed ? 1 / std::hypot(along_x / x.spacing(), along_y / y.spacing()) : NAN;
    }
  }
  return speeds;
}

} // namespace epifront
