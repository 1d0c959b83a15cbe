#include "studies/settings/cell_values.hpp"

#include <cmath>
#include <numeric>

namespace epifront {

std::size_t count_active_cells(const Domain& domain) {
  std::size_t count = 0;
  for_active_cells(domain, [&](int, int) { ++count; });
  return count;
}

std::vector<PlaneOf> planes_of(Planes& planes, std::span<const std::size_t> which) {
  std::vector<PlaneOf> chosen;
  for (const std::size_t plane : which)
    chosen.push_back({&planes, plane});
  return chosen;
}

std::vector<PlaneOf> planes_of(Planes& planes) {
  std::vector<std::size_t> all(planes.count());
  std::iota(all.begin(), all.end(), 0);
  return planes_of(planes, all);
}

CellValues read_cells(const Domain& domain, const std::vector<PlaneOf>& sources) {
  CellValues values;
  values.reserve(sources.size() * domain.columns() * domain.rows());
  for_active_cells(domain, [&](int i, int j) {
    for (const auto [planes, plane] : sources)
      values.push_back(planes->row(plane, j)[i]);
  });
  return values;
}

void write_cells(const Domain& domain, const CellValues& values, const std::vector<PlaneOf>& targets) {
  auto next = values.begin();
  for_active_cells(domain, [&](int i, int j) {
    for (const auto [planes, plane] : targets)
      planes->row(plane, j)[i] = *next++;
  });
}

void add_cell_products(const CellValues& a, const CellValues& b, double factor, CellValues& sums) {
  const std::size_t width = sums.empty() ? 0 : a.size() / sums.size();
  for (std::size_t k = 0; k < a.size(); ++k)
    sums[k / width] += factor * a[k] * b[k];
}

double inner_product(const Ranks& ranks, const CellValues& a, const CellValues& b) {
  return ranks.sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
}

std::vector<double> largest_magnitudes(const Ranks& ranks, const CellValues& values, std::size_t width) {
  std::vector<double> largest(width);
  for (std::size_t first = 0; first < values.size(); first += width)
    for (std::size_t k = 0; k < width; ++k)
      largest[k] =
          std::isnan(values[first + k]) ? INFINITY : std::max(largest[k], std::abs(values[first + k]));
  ranks.max(largest);
  return largest;
}

double largest_magnitude(const Ranks& ranks, const CellValues& values) {
  return largest_magnitudes(ranks, values, 1).front();
}

double scale_to_one(const Ranks& ranks, CellValues& values) {
  const double largest = largest_magnitude(ranks, values);
  if (largest > 0)
    for (double& value : values)
      value /= largest;
  return largest;
}

} // namespace epifront
