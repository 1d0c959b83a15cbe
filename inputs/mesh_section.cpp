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

/// `axis` comes with the raster's extent and pixels, if there is a raster.
void read_axis(const Value& mesh, int index, int dimension, Axis& axis) {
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
  // The spacing is kept, and the far end moves by half a cell at most.
  const double count = std::max(1.0, std::round((axis.high - axis.low) / spacing));
  constexpr double round_off = 1e-9; // In cells.
  if (std::abs(axis.low + count * spacing - axis.high) > round_off * spacing)
    axis.high = axis.low + count * spacing;
  set_cells(axis, count, (given != nullptr ? given : ends)->where);
}

/// The mesh may name an entry of `data`, or the same file, and then shares its band and its coordinate
/// system.
RasterSource mesh_raster(Value& mesh, const Case& result) {
  const Value& name = mesh["raster"];
  for (const RasterData& data : result.rasters)
    if (data.name == name.text && mesh.find("crs") == nullptr) return data.source;
  RasterSource source = read_raster_source(mesh);
  std::error_code ignored;
  for (const RasterData& data : result.rasters)
    if (source.crs.empty() && source.variable.empty() &&
        std::filesystem::equivalent(data.source.path, source.path, ignored))
      return data.source;
  return source;
}

void warn_without_crs(const RasterSource& source, const std::string& assumption, Case& result) {
  result.warnings.push_back(
      diagnostic(source.where, "warning",
                 fmt::format("{} has no coordinate system, so {}; the key 'crs' gives it one",
                             source.path.string(), assumption)));
}

/// Settles the coordinate system of every raster against that of the mesh.
void place_rasters(const std::optional<RasterLayout>& mesh_layout, Case& result) {
  std::string shared_crs = mesh_layout ? mesh_layout->own_crs : "";
  std::vector<RasterSource*> unplaced;
  for (RasterData& data : result.rasters) {
    if (result.grid.dimension != 2)
      throw InputError(data.source.where,
                       "a raster needs a 2-D mesh, such as `mesh: {raster: " + data.name + "}`");
    const RasterLayout layout = inspect_raster(data.source);
    if (!layout.georeference) {
      unplaced.push_back(&data.source);
    } else if (!result.georeference) {
      if (mesh_layout || layout.is_reprojected)
        throw InputError(data.source.where, "this raster has a place on earth, but the mesh has none; take "
                                            "the mesh from it with `mesh: {raster: " +
                                                data.name + "}`");
      result.georeference = layout.georeference; // x and y are then this projection's, in km.
      shared_crs = layout.own_crs;
    }
  }
  for (RasterSource* source : unplaced) {
    source->crs = shared_crs;
    if (!shared_crs.empty())
      warn_without_crs(*source, "it is taken to have that of the mesh", result);
    else if (!mesh_layout)
      warn_without_crs(*source, "its coordinates are taken as km", result);
  }
}

} // namespace

void read_mesh(Value& document, Case& result) {
  Value* mesh = document.find("mesh");
  std::optional<RasterLayout> layout;
  if (mesh != nullptr && mesh->find("raster") != nullptr) {
    const RasterSource& source = result.mesh_raster.emplace(mesh_raster(*mesh, result));
    layout = inspect_raster(source);
    result.grid = layout->grid;
    result.georeference = layout->georeference;
    if (!layout->georeference) warn_without_crs(source, "its coordinates are taken as km", result);
    constexpr double widest = 2000; // At its edge the scale is then 1.2% too large.
    if (layout->is_reprojected && mesh->find("x") == nullptr &&
        !(result.grid.axes[0].high - result.grid.axes[0].low < widest))
      throw InputError(
          source.where,
          fmt::format("this raster is over the limit of {} km from west to east for one flat mesh; crop it",
                      widest));
  } else if (mesh != nullptr) {
    if (mesh->find("x") == nullptr) throw InputError(mesh->key_where, "'mesh' needs the key 'x' or 'raster'");
    if (mesh->find("cells") == nullptr && mesh->find("spacing") == nullptr)
      throw InputError(mesh->key_where, "'mesh' needs the key 'cells' or 'spacing'");
    for (const char* key : {"crs", "variable"})
      if (const Value* item = mesh->find(key))
        throw InputError(item->key_where, "this key belongs with 'raster'");
    result.grid.dimension = mesh->find("y") != nullptr ? 2 : 1;
  }
  if (mesh != nullptr) {
    if (mesh->find("cells") != nullptr && mesh->find("spacing") != nullptr)
      throw InputError((*mesh)["spacing"].key_where, "give either 'cells' or 'spacing'");
    result.mesh_where = mesh->find("cells") != nullptr ? (*mesh)["cells"].where : mesh->key_where;
    for (int axis = 0; axis < result.grid.dimension; ++axis)
      read_axis(*mesh, axis, result.grid.dimension, result.grid.axes[axis]);
  }
  place_rasters(layout, result);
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
      throw InputError(value.where,
                       "a longitude and a latitude need a mesh from a raster that has a coordinate system");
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
