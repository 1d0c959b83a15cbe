#include "inputs/data/map_places.hpp"
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"

#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

std::vector<Value> one_an_axis(const Value& value, int dimension) {
  std::vector<Value> items = value.is_scalar() ? std::vector{value} : value.items;
  if (std::ssize(items) != dimension)
    throw InputError(value.where, fmt::format("the mesh is {}-D, so '{}' needs {}", dimension, value.key,
                                              dimension == 2 ? "two numbers, for x and y" : "one number"));
  return items;
}

void set_cells(Axis& axis, double count, const Location& where) {
  if (count != std::floor(count) || count < 1)
    throw InputError(where, "the number of cells must be a whole number, 1 or more");
  constexpr double least_share_of_position = 1e-12;
  constexpr double most = 2e9;
  if (count > most)
    throw InputError(where, fmt::format("this is over the limit of {:.0f} cells along an axis", most));
  axis.cells = static_cast<int>(count);
  if (!std::isnormal(axis.spacing() * axis.spacing()) ||
      axis.spacing() < least_share_of_position * std::abs(axis.high))
    throw InputError(where, "cells of this size cannot be told apart in double precision");
}

/// Borders and counts must lie on the mesh whole.
bool must_cover_its_map(const Case& result) {
  return result.mesh_features || (result.mesh_raster && keeps_total(result.mesh_raster->resample));
}

/// The axis comes with the extent and the pixels of the mesh's map, if there is one.
void read_axis(const Value& mesh, int index, Case& result) {
  const int dimension = result.grid.dimension;
  Axis& axis = result.grid.axes[index];
  double spacing = axis.spacing();
  const Value* ends = mesh.find(index == 0 ? "x" : "y");
  if (ends != nullptr) {
    axis = {constant_value(ends->items[0]), constant_value(ends->items[1])};
    if (!(axis.low < axis.high)) throw InputError(ends->where, "an axis runs from low to high");
  }
  if (const Value* cells = mesh.find("cells")) {
    const Value count = one_an_axis(*cells, dimension)[index];
    return set_cells(axis, constant_value(count), count.where);
  }
  const Value* given = mesh.find("spacing");
  if (given == nullptr && ends == nullptr) return;
  if (given != nullptr) spacing = positive_value(*given);
  // The spacing is kept, and the far end moves by half a cell at most, or outward by less than one.
  constexpr double round_off = 1e-9; // In cells.
  const double cells = (axis.high - axis.low) / spacing;
  const double count = std::max(
      1.0, ends == nullptr && must_cover_its_map(result) ? std::ceil(cells - round_off) : std::round(cells));
  if (std::abs(axis.low + count * spacing - axis.high) > round_off * spacing)
    axis.high = axis.low + count * spacing;
  set_cells(axis, count, (given != nullptr ? given : ends)->where);
}

} // namespace

void read_mesh(Value& document, Case& result) {
  Value* mesh = document.find("mesh");
  std::optional<MapLayout> layout;
  if (mesh != nullptr && (mesh->find("raster") != nullptr || mesh->find("vector") != nullptr)) {
    layout = take_mesh_from_map(*mesh, result);
  } else if (mesh != nullptr) {
    if (mesh->find("x") == nullptr)
      throw InputError(mesh->key_where, "'mesh' needs the key 'x' or 'raster', or else 'vector'");
    if (mesh->find("cells") == nullptr && mesh->find("spacing") == nullptr)
      throw InputError(mesh->key_where, "'mesh' needs the key 'cells' or 'spacing'");
    for (const char* key : {"crs", "variable", "select", "missing"})
      if (const Value* item = mesh->find(key))
        throw InputError(item->key_where, "this key belongs with 'raster'");
    result.grid.dimension = mesh->find("y") != nullptr ? 2 : 1;
  }
  if (mesh != nullptr) {
    if (mesh->find("cells") != nullptr && mesh->find("spacing") != nullptr)
      throw InputError((*mesh)["spacing"].key_where, "give either 'cells' or 'spacing'");
    result.mesh_where = mesh->find("cells") != nullptr ? (*mesh)["cells"].where : mesh->key_where;
    for (int axis = 0; axis < result.grid.dimension; ++axis)
      read_axis(*mesh, axis, result);
  }
  place_maps(layout, result);
}

void read_mask(const Value& document, Case& result) {
  const Value* mask = document["mesh"].find("mask");
  if (mask == nullptr) return;
  const Expr written = parse_coefficient(result.model, *mask, "the mask").expr;
  result.mask_parameters = result.model.parameters_behind({&written, 1});
  result.mask = {result.model.binder()(written), mask->where};
  if (result.mask.expr.varies_in_time()) throw InputError(mask->where, "the mask cannot change with time");
}

std::array<double, 2> read_point(const Value& value, const Case& result) {
  const Grid& grid = result.grid;
  if (grid.dimension == 0) throw InputError(value.where, "a place needs a mesh, and this case has none");
  std::array point{grid.axes[0].centre(0), grid.axes[1].centre(0)};
  if (value.is_map()) {
    if (!result.georeference)
      throw InputError(value.where, "a longitude and a latitude need a mesh from a raster or a vector file "
                                    "that has a coordinate system");
    point = project(*result.georeference, constant_value(value["lon"]), constant_value(value["lat"]),
                    value.where);
  }
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (!value.is_map()) point[axis] = constant_value(one_an_axis(value, grid.dimension)[axis]);
    if (!grid.axes[axis].contains(point[axis]))
      throw InputError(
          value.where,
          fmt::format("{0} = {1:.6g} is outside the mesh, where {0} runs from {2:.6g} to {3:.6g}",
                      axis == 0 ? 'x' : 'y', point[axis], grid.axes[axis].low, grid.axes[axis].high));
  }
  return point;
}

} // namespace epifront
