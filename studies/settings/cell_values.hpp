// Lists with a few numbers for each of this rank's cells inside the mask, one cell after another.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

using CellValues = std::vector<double>;

/// Calls `visit` with the local indices of each of those cells, in order.
template <class Visit>
void for_active_cells(const Domain& domain, const Visit& visit) {
  for (int j = 0; j < domain.rows(); ++j)
    for (int i = 0; i < domain.columns(); ++i)
      if (domain.is_active(i, j)) visit(i, j);
}

std::size_t count_active_cells(const Domain& domain);

struct PlaneOf {
  Planes* planes;
  std::size_t plane;
};
std::vector<PlaneOf> planes_of(Planes& planes, std::span<const std::size_t> which);
std::vector<PlaneOf> planes_of(Planes& planes);

CellValues read_cells(const Domain& domain, const std::vector<PlaneOf>& sources);
void write_cells(const Domain& domain, const CellValues& values, const std::vector<PlaneOf>& targets);

/// Adds to each cell's sum the products of its numbers in two lists, times a factor.
void add_cell_products(const CellValues& a, const CellValues& b, double factor, CellValues& sums);

// These are collective.

double inner_product(const Ranks& ranks, const CellValues& a, const CellValues& b);
/// Infinite where a value is not finite.
double largest_magnitude(const Ranks& ranks, const CellValues& values);
/// The same for each of a cell's `width` numbers.
std::vector<double> largest_magnitudes(const Ranks& ranks, const CellValues& values, std::size_t width);
/// Divides by the largest magnitude, unless that is 0, and returns it.
double scale_to_one(const Ranks& ranks, CellValues& values);

} // namespace epifront
