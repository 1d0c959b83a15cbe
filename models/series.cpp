#include "models/series.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {

std::pair<std::size_t, double> Series::find(double t) const {
  const double period = rows.back().t - rows.front().t;
  double shift = repeats ? period * std::floor((t - rows.front().t) / period) : 0;
  if (repeats && rows.back().t + shift <= t) shift += period; // By round-off.
  const auto after = std::ranges::upper_bound(rows, t, {}, [&](const Row& row) { return row.t + shift; });
  return {std::max<std::ptrdiff_t>(after - rows.begin() - 1, 0), shift};
}

double Series::slope_after(std::size_t row) const {
  if (is_stepped || row + 1 == rows.size()) return 0;
  return (rows[row + 1].value - rows[row].value) / (rows[row + 1].t - rows[row].t);
}

Series::Place Series::place(double t) const {
  const auto [row, shift] = find(t);
  if (is_stepped || row + 1 == rows.size() || (!repeats && t < rows.front().t))
    return {.before = row, .after = row};
  const double gap = rows[row + 1].t - rows[row].t;
  return {row, row + 1, std::clamp((t - shift - rows[row].t) / gap, 0.0, 1.0), 1 / gap};
}

double Series::value(double t) const {
  const Place at = place(t);
  return std::lerp(rows[at.before].value, rows[at.after].value, at.share);
}

double Series::slope(double t) const {
  return slope_after(find(t).first);
}

Interval Series::range(double from, double to) const {
  Interval bounds{value(to), value(to)};
  for (double t = from; t < to;) {
    bounds = {std::min(bounds.low, value(t)), std::max(bounds.high, value(t))};
    t = next_change(t);
  }
  return bounds;
}

double Series::next_change(double t) const {
  const auto [first, shift] = find(t);
  if (!repeats && t < rows.front().t) return rows.front().t;
  for (std::size_t row = first + 1; row < rows.size(); ++row) {
    const bool changes = counts_slices || (is_stepped ? rows[row].value != rows[first].value
                                                      : slope_after(row) != slope_after(first));
    if ((changes || (repeats && row + 1 == rows.size())) && rows[row].t + shift > t)
      return rows[row].t + shift;
  }
  return INFINITY;
}

Location Series::row_at(double t) const {
  const auto [row, shift] = find(t);
  const bool next_is_nearer =
      !is_stepped && row + 1 < rows.size() && 2 * (t - shift) > rows[row].t + rows[row + 1].t;
  return {source, rows[next_is_nearer ? row + 1 : row].offset};
}

} // namespace epifront
