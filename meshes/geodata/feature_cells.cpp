// Puts features on the cells of a domain.
#include "meshes/domain.hpp"
#include "meshes/geodata/cell_blend.hpp"
#include "meshes/geodata/coverage.hpp"
#include "meshes/geodata/features.hpp"

#include <cmath>
#include <map>

namespace epifront {
namespace {

/// A share this near to 0 or 1 is that, so that a border along the cells' sides leaves no slivers.
constexpr double share_round_off = 1e-9;

std::vector<CellShare> shares_of_area(const Figure& figure, const Domain& domain) {
  const auto& [x, y] = domain.grid().axes;
  std::vector<std::vector<Point>> rings = figure.rings;
  std::vector<Point> all;
  for (std::vector<Point>& ring : rings)
    for (Point& point : ring)
      all.push_back(point = {(point[0] - x.low) / x.spacing(), (point[1] - y.low) / y.spacing()});
  const Window own{domain.extent(0).first, domain.extent(1).first, domain.columns(), domain.rows()};
  const Window window = own.around(all);
  Coverage coverage;
  coverage.reset(window);
  for (const std::vector<Point>& ring : rings)
    coverage.add_ring(ring);
  const std::span<const double> areas = coverage.areas();
  std::vector<CellShare> shares;
  for (std::size_t k = 0; k < areas.size(); ++k)
    if (areas[k] > share_round_off)
      shares.push_back({window.first_column - own.first_column + static_cast<int>(k % window.columns),
                        window.first_row - own.first_row + static_cast<int>(k / window.columns),
                        areas[k] > 1 - share_round_off ? 1 : areas[k]});
  return shares;
}

std::vector<CellShare> counts_of_points(const Figure& figure, const Domain& domain) {
  const auto& [x, y] = domain.grid().axes;
  std::map<GlobalCell, double> counts;
  for (const Point point : figure.points)
    if (x.contains(point[0]) && y.contains(point[1])) ++counts[{x.cell_at(point[0]), y.cell_at(point[1])}];
  std::vector<CellShare> shares;
  for (const auto& [cell, count] : counts)
    if (domain.extent(0).holds(cell[0]) && domain.extent(1).holds(cell[1]))
      shares.push_back({cell[0] - domain.extent(0).first, cell[1] - domain.extent(1).first, count});
  return shares;
}

struct Contribution {
  std::size_t cell = 0;
  double value = 0;
  double weight = 0;
};

std::vector<Contribution> contributions(const Features& all, const Domain& domain) {
  std::vector<Contribution> found;
  for (const Feature& feature : all.features) {
    const double value = std::isnan(feature.value) ? all.source.fill.value_or(NAN) : feature.value;
    const double cell_size = feature.figure.rings.empty() ? 1 : domain.grid().cell_size();
    for (const auto [i, j, share] :
         std::isnan(value) ? std::vector<CellShare>() : cell_shares(feature.figure, domain))
      found.push_back({static_cast<std::size_t>(j) * domain.columns() + i, value,
                       keeps_total(all.source.resample) ? share * cell_size / feature.size : share});
  }
  std::ranges::stable_sort(found, {}, &Contribution::cell);
  return found;
}

} // namespace

std::vector<CellShare> cell_shares(const Figure& figure, const Domain& domain) {
  return figure.rings.empty() ? counts_of_points(figure, domain) : shares_of_area(figure, domain);
}

std::vector<double> covered_shares(const Figure& figure, const Domain& domain) {
  std::vector<double> shares(static_cast<std::size_t>(domain.columns()) * domain.rows());
  for (const auto [i, j, share] : cell_shares(figure, domain))
    shares[static_cast<std::size_t>(j) * domain.columns() + i] = std::min(share, 1.0);
  return shares;
}

std::vector<double> rasterise(const Features& features, const Domain& domain) {
  const VectorSource& source = features.source;
  const bool are_counts = keeps_total(source.resample);
  if (!features.has_values && !are_counts) return covered_shares(features.outline, domain);
  std::vector<double> values(static_cast<std::size_t>(domain.columns()) * domain.rows(),
                             are_counts ? 0 : source.fill.value_or(NAN));
  const std::vector<Contribution> parts = contributions(features, domain);
  CellBlend blend(source.resample);
  for (auto part = parts.begin(); part != parts.end();) {
    const std::size_t cell = part->cell;
    double uncovered = 1;
    for (blend.clear(); part != parts.end() && part->cell == cell; ++part) {
      blend.add(part->value, part->weight);
      uncovered -= part->weight;
    }
    if (source.fill && !are_counts && !source.ends_with_mesh && uncovered > share_round_off)
      blend.add(*source.fill, uncovered);
    values[cell] = blend.value(domain.grid().cell_size());
  }
  return values;
}

} // namespace epifront
