// Where a grid lies on the earth.
#pragma once

#include "meshes/grid.hpp"
#include "text/errors.hpp"

namespace epifront {

using Point = std::array<double, 2>;

/// Ties a grid's coordinates to the earth: they are the coordinates of a projection, over `units_per_length`.
struct Georeference {
  std::string wkt;
  double units_per_length = 1000;
};

/// A raster or a vector file as a grid.
struct MapLayout {
  Grid grid; ///< Its extent, in cells of the size of its pixels if it has any.
  /// Its own projection where that is true to scale, and otherwise a transverse Mercator about its centre.
  /// Without a coordinate system it has none, and its own coordinates are taken as the grid's.
  std::optional<Georeference> georeference = {};
  bool is_reprojected = false;
  std::string own_crs = {};
};

/// A longitude and a latitude on WGS 84, in the grid's coordinates. Throws InputError.
Point project(const Georeference& georeference, double longitude, double latitude, const Location& where);

/// The projection's name.
std::string describe(const Georeference& georeference);

} // namespace epifront
