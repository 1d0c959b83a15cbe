#include "inputs/sections.hpp"
#include "models/parser.hpp"

#include <cmath>
#include <fmt/core.h>

namespace epifront {
namespace {

std::vector<Value> one_an_axis(const Value& value, int dimension) {
  std::vector<Value> items = value.is_scalar() ? std::vector{value} : value.items;
  if (std::ssize(items) != dimension)
    throw InputError(value.where, fmt::format("the mesh is {}-D, so '{}' needs {}", dimension, value.key,
                                              dimension == 2 ? "two numbers, for x and y" : "one number"));
  return items;
}

Axis read_axis(const Value& ends, const Value& cells) {
  Axis axis{constant_value(ends.items[0]), constant_value(ends.items[1])};
  if (!(axis.low < axis.high)) throw InputError(ends.where, "an axis runs from low to high");
  const double count = constant_value(cells);
  if (count != std::floor(count) || count < 1)
    throw InputError(cells.where, "the number of cells must be a whole number, 1 or more");
  constexpr double most = 2e9;
  if (count > most)
    throw InputError(cells.where, fmt::format("this is over the limit of {:.0f} cells along an axis", most));
  axis.cells = static_cast<int>(count);
  if (!std::isnormal(axis.spacing() * axis.spacing()) || axis.spacing() < 1e-12 * std::abs(axis.high))
    throw InputError(ends.where, "cells of this size cannot be told apart in double precision");
  return axis;
}

} // namespace

void read_mesh(const Value& document, Case& result) {
  const Value* mesh = document.find("mesh");
  if (mesh == nullptr) return;
  result.mesh_where = (*mesh)["cells"].where;
  Grid& grid = result.grid;
  grid.dimension = mesh->find("y") != nullptr ? 2 : 1;
  const std::vector<Value> cells = one_an_axis((*mesh)["cells"], grid.dimension);
  for (int axis = 0; axis < grid.dimension; ++axis)
    grid.axes[axis] = read_axis((*mesh)[axis == 0 ? "x" : "y"], cells[axis]);
}

std::array<double, 2> read_point(const Value& value, const Grid& grid) {
  if (grid.dimension == 0) throw InputError(value.where, "a place needs a mesh, and this case has none");
  const std::vector<Value> items = one_an_axis(value, grid.dimension);
  std::array point{grid.axes[0].centre(0), grid.axes[1].centre(0)};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    point[axis] = constant_value(items[axis]);
    if (!grid.axes[axis].contains(point[axis]))
      throw InputError(items[axis].where, fmt::format("this is outside the mesh, which runs from {} to {}",
                                                      grid.axes[axis].low, grid.axes[axis].high));
  }
  return point;
}

} // namespace epifront
