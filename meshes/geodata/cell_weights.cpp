#include "meshes/geodata/cell_weights.hpp"

#include <cmath>

namespace epifront {
namespace {

/// Round-off must not give a cell a sliver of the next pixel, which may be nodata or another class.
double snapped(double place) {
  constexpr double round_off = 1e-7;
  return std::abs(place - std::round(place)) < round_off ? std::round(place) : place;
}

bool holds_pixel(const Window& window, int column, int row) {
  return column >= window.first_column && column < window.first_column + window.columns &&
         row >= window.first_row && row < window.first_row + window.rows;
}

std::size_t place_in(const Window& window, int column, int row) {
  return static_cast<std::size_t>(row - window.first_row) * window.columns + (column - window.first_column);
}

bool is_placed(Point point) {
  return std::isfinite(point[0] + point[1]);
}

/// Around the points that have a place, and `margin` pixels more.
Window window_around(const Window& reach, std::vector<Point> points, double margin) {
  std::erase_if(points, [](Point point) { return !is_placed(point); });
  const auto [x, y] = bounds_of(points).axes;
  if (points.empty()) return {};
  return reach.around(
      std::array{Point{x.low - margin, y.low - margin}, Point{x.high + margin, y.high + margin}});
}

} // namespace

WeightMaker::WeightMaker(const PixelGrid& pixels, const Grid& grid,
                         const std::optional<Georeference>& georeference)
    : pixels_(pixels), grid_(grid), placement_(pixels.wkt, georeference),
      turn_(georeference ? full_turn(pixels.wkt) : 0) {
  std::ignore = GDALInvGeoTransform(pixels_.transform.data(), to_pixels_.data());
  if (turn_ == 0) return;
  const auto& [x, y] = grid.axes;
  middle_longitude_ = longitude_near(placement_.in_file({(x.low + x.high) / 2, (y.low + y.high) / 2})[0],
                                     pixels.position(pixels.columns / 2.0, pixels.rows / 2.0)[0], turn_);
  constexpr double single_precision_drift = 0.05; // In pixels, over a turn.
  const double columns = turn_ / std::abs(pixels.transform[1]);
  if (pixels.transform[2] == 0 && pixels.transform[4] == 0 && std::round(columns) <= pixels.columns &&
      std::abs(columns - std::round(columns)) < single_precision_drift)
    columns_round_ = static_cast<int>(std::lround(columns));
}

std::vector<Point> WeightMaker::in_pixels(std::vector<Point> places) const {
  const auto& [x, y] = grid_.axes;
  for (Point& place : places)
    place = {x.low + place[0] * x.spacing(), y.low + place[1] * y.spacing()};
  placement_.to_file(places);
  const GeoTransform& t = to_pixels_;
  for (Point& place : places) {
    const double east = longitude_near(place[0], middle_longitude_, turn_);
    place = {snapped(t[0] + east * t[1] + place[1] * t[2]), snapped(t[3] + east * t[4] + place[1] * t[5])};
  }
  return places;
}

double WeightMaker::pixels_across_a_cell() const {
  const double i = grid_.axes[0].cells / 2.0;
  const double j = grid_.axes[1].cells / 2.0;
  const auto [x, y] =
      bounds_of(in_pixels({{i - 0.5, j - 0.5}, {i + 0.5, j - 0.5}, {i + 0.5, j + 0.5}, {i - 0.5, j + 0.5}}))
          .axes;
  const double across = std::sqrt((x.high - x.low) * (y.high - y.low));
  return std::isfinite(across) ? across : 1;
}

Window WeightMaker::reach() const {
  return {-columns_round_, 0, pixels_.columns + 2 * columns_round_, pixels_.rows};
}

CellWeights WeightMaker::weights(std::span<const GlobalCell> cells, Resampling resampling) const {
  const bool takes_centres = resampling == Resampling::nearest || resampling == Resampling::bilinear;
  return takes_centres ? at_centres(cells, resampling) : by_area(cells);
}

CellWeights WeightMaker::at_centres(std::span<const GlobalCell> cells, Resampling resampling) const {
  std::vector<Point> centres(cells.size());
  std::ranges::transform(cells, centres.begin(), [](GlobalCell cell) {
    return Point{cell[0] + 0.5, cell[1] + 0.5};
  });
  centres = in_pixels(std::move(centres));
  CellWeights found{.window = window_around(reach(), centres, 1),
                    .pixels = {},
                    .ends = {},
                    .beyond_edge = std::vector<double>(cells.size())};
  const Window& window = found.window;
  for (const auto [x, y] : centres) {
    const bool is_on = window.size() > 0 && x >= window.first_column &&
                       x < window.first_column + window.columns && y >= window.first_row &&
                       y < window.first_row + window.rows;
    const int column = is_on ? static_cast<int>(std::floor(x)) : 0;
    const int row = is_on ? static_cast<int>(std::floor(y)) : 0;
    if (is_on && resampling == Resampling::nearest)
      found.pixels.push_back({place_in(window, column, row), 1});
    if (is_on && resampling == Resampling::bilinear)
      for (const int j : {row, row + (y - row < 0.5 ? -1 : 1)})
        for (const int i : {column, column + (x - column < 0.5 ? -1 : 1)})
          if (const double weight = snapped(1 - std::abs(x - i - 0.5)) * snapped(1 - std::abs(y - j - 0.5));
              weight > 0 && holds_pixel(window, i, j))
            found.pixels.push_back({place_in(window, i, j), weight});
    found.ends.push_back(found.pixels.size());
  }
  return found;
}

CellWeights WeightMaker::by_area(std::span<const GlobalCell> cells) const {
  constexpr std::array<GlobalCell, 4> corner_steps{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  std::vector<GlobalCell> corners;
  for (const auto [i, j] : cells)
    for (const auto [di, dj] : corner_steps)
      corners.push_back({i + di, j + dj});
  std::ranges::sort(corners);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  std::vector<Point> places(corners.size());
  std::ranges::transform(corners, places.begin(), [](GlobalCell corner) {
    return Point{1.0 * corner[0], 1.0 * corner[1]};
  });
  places = in_pixels(std::move(places));

  CellWeights found{.window = window_around(reach(), places, 0), .pixels = {}, .ends = {}, .beyond_edge = {}};
  Coverage coverage;
  for (const auto [i, j] : cells) {
    std::array<Point, 4> outline{};
    for (std::size_t k = 0; k < outline.size(); ++k)
      outline[k] = places[std::ranges::lower_bound(
                              corners, GlobalCell{i + corner_steps[k][0], j + corner_steps[k][1]}) -
                          corners.begin()];
    const bool has_place = std::ranges::all_of(outline, is_placed);
    if (signed_area(outline) < 0) std::ranges::reverse(outline);
    const double area = has_place ? signed_area(outline) : 0;
    const Window under = has_place ? found.window.around(outline) : Window();
    coverage.reset(under);
    coverage.add_ring(outline);
    const std::span<const double> areas = coverage.areas();
    constexpr double round_off = 1e-10;
    double rest = area;
    for (std::size_t k = 0; k < areas.size(); ++k) {
      if (areas[k] <= round_off * std::min(1.0, area)) continue;
      found.pixels.push_back({place_in(found.window, under.first_column + static_cast<int>(k % under.columns),
                                       under.first_row + static_cast<int>(k / under.columns)),
                              areas[k]});
      rest -= areas[k];
    }
    constexpr double round_off_of_a_sum = 1e-8;
    found.beyond_edge.push_back(rest > round_off_of_a_sum * area ? rest : 0);
    found.ends.push_back(found.pixels.size());
  }
  return found;
}

} // namespace epifront
