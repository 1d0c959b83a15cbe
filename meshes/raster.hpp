// Rasters on a grid, through GDAL: GeoTIFF, ESRI ASCII and NetCDF files on a local disk.
#pragma once

#include "meshes/grid.hpp"
#include "text/errors.hpp"

#include <optional>

namespace epifront {

class Domain;
class Planes;

struct RasterSource {
  std::filesystem::path path;
  Location where;
  int band = 1;
  Location band_where;
  std::string variable; ///< Of a NetCDF file.
  std::string crs;      ///< In place of the file's own.
  std::string resample = "average";
};

/// Ties a grid's km to the earth: they are the coordinates of a projection, over `units_per_km`.
struct Georeference {
  std::string wkt;
  double units_per_km = 1000;
};

/// A raster as a grid in km.
struct RasterLayout {
  Grid grid; ///< Its extent, in cells of the size of its pixels.
  /// Its own projection where that is true to scale, and otherwise a transverse Mercator about its centre.
  /// Without a coordinate system it has none, and its own coordinates are taken as km.
  std::optional<Georeference> georeference;
  bool is_reprojected = false;
  std::string own_crs;
};

// These throw InputError, on the calling rank alone.

RasterLayout inspect_raster(const RasterSource& source);

/// Reads only the window of this rank's cells. A cell without data is NaN, and one whose centre is off the
/// raster is infinite.
Planes read_raster(const RasterSource& source, const Domain& domain,
                   const std::optional<Georeference>& georeference);

/// A longitude and a latitude on WGS 84, in the grid's km.
std::array<double, 2> project(const Georeference& georeference, double longitude, double latitude,
                              const Location& where);

/// The projection's name.
std::string describe(const Georeference& georeference);

std::string gdal_version();

} // namespace epifront
