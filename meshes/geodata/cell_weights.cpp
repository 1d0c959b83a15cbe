#include "meshes/geodata/cell_weights.hpp"

#include <cmath>
#include <numeric>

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

/// A side that is straight on the grid bends among the pixels, and a chord of it would cut some off.
int WeightMaker::pieces_of_a_side() const {
  constexpr double allowed_sag = 1e-4; // In pixels. It falls with the square of a piece's length.
  constexpr double most_pieces = 64;
  const double i = grid_.axes[0].cells / 2.0;
  const double j = grid_.axes[1].cells / 2.0;
  double sag = 0;
  for (const auto [di, dj] : {Point{0.5, 0}, {0, 0.5}}) {
    const std::vector<Point> line = in_pixels({{i - di, j - dj}, {i, j}, {i + di, j + dj}});
    sag = std::fmax(sag, std::hypot(std::midpoint(line[0][0], line[2][0]) - line[1][0],
                                    std::midpoint(line[0][1], line[2][1]) - line[1][1]));
  }
  return static_cast<int>(std::clamp(std::ceil(std::sqrt(sag / allowed_sag)), 1.0, most_pieces));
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
  // The outlines' points lie on a lattice that has this many steps to a cell.
  using Node = std::array<std::int64_t, 2>;
  const int pieces = pieces_of_a_side();
  std::vector<Node> steps;
  for (const auto& [from, along] :
       {std::pair<Node, Node>{{0, 0}, {1, 0}}, {{1, 0}, {0, 1}}, {{1, 1}, {-1, 0}}, {{0, 1}, {0, -1}}})
    for (int k = 0; k < pieces; ++k)
      steps.push_back({from[0] * pieces + k * along[0], from[1] * pieces + k * along[1]});
  const auto node_of = [&](GlobalCell cell, Node step) {
    return Node{std::int64_t{cell[0]} * pieces + step[0], std::int64_t{cell[1]} * pieces + step[1]};
  };
  std::vector<Node> nodes;
  for (const GlobalCell cell : cells)
    for (const Node step : steps)
      nodes.push_back(node_of(cell, step));
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  std::vector<Point> places(nodes.size());
  std::ranges::transform(nodes, places.begin(), [&](Node node) {
    return Point{static_cast<double>(node[0]) / pieces, static_cast<double>(node[1]) / pieces};
  });
  places = in_pixels(std::move(places));

  CellWeights found{.window = window_around(reach(), places, 0), .pixels = {}, .ends = {}, .beyond_edge = {}};
  Coverage coverage;
  std::vector<Point> outline(steps.size());
  for (const GlobalCell cell : cells) {
    std::ranges::transform(steps, outline.begin(), [&](Node step) {
      return places[std::ranges::lower_bound(nodes, node_of(cell, step)) - nodes.begin()];
    });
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
