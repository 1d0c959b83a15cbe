// Rasters, through GDAL: GeoTIFF, ESRI ASCII and NetCDF files on a local disk.
#pragma once

#include "meshes/geodata/georeference.hpp"
#include "text/missing_values.hpp"
#include "text/units.hpp"
#include "text/value.hpp"

namespace epifront {

enum class Resampling : std::uint8_t { average, bilinear, nearest, sum, density, mode };

/// Whether the values are counts, whose total is kept.
constexpr bool keeps_total(Resampling resampling) {
  return resampling == Resampling::sum || resampling == Resampling::density;
}

/// The times of a raster that has several, in one file or in many.
struct RasterSlices {
  struct Slice {
    std::size_t file = 0;
    std::size_t index = 0; ///< Along that file's time axis.
  };
  std::vector<std::filesystem::path> files;
  std::vector<Slice> slices; ///< By rising time.
};

/// What rasters and vector files have in common.
struct MapSource {
  std::string name; ///< Of its entry, or "mesh".
  std::filesystem::path path;
  Location where;
  std::string crs = {}; ///< In place of the file's own.
  Resampling resample = Resampling::average;
  std::optional<double> fill = {}; ///< For where it has no data, or does not reach.
  MissingValues missing = {};
  /// Whether the mesh was made to its extent. What lies beyond it in a cell at the edge is then not filled.
  bool ends_with_mesh = false;
  Units units = {}; ///< Of the mesh.

  /// As `crs: km` says, or the like for another unit.
  [[nodiscard]] bool has_mesh_coordinates() const { return crs == units.length; }
};

struct RasterSource : MapSource {
  std::optional<int> band = {}; ///< From 1.
  Location band_where = {};
  std::string variable = {}; ///< Of a NetCDF file.
  Value select = {};         ///< A value for each further axis of that variable.
  /// Null for a raster of one time. `path` is the file of the first.
  std::shared_ptr<const RasterSlices> slices = {};
};

struct TimeAxis {
  enum class Kind : std::uint8_t { dates, months_of_any_year, days_of_any_year, days };
  Kind kind = Kind::dates;
  std::vector<double> times;                 ///< Dates are in days since 1970.
  std::vector<std::array<double, 2>> bounds; ///< Of each time's period, if the file gives them.
};

/// What a file says about its values.
struct RasterFacts {
  std::string unit;
  std::string variable;
  bool has_classes = false; ///< By a palette, or names for its values.
  std::optional<TimeAxis> time;
  std::vector<std::string> warnings; ///< Each a cause, without a place. GDAL's are among them.
};

// These throw InputError, on the calling rank alone.

RasterFacts inspect_values(const RasterSource& source);
MapLayout inspect_raster(const RasterSource& source);
/// The sum of all pixels of its first time, or none if the file is too large to read for that.
std::optional<double> total_of_file(const RasterSource& source);

std::string gdal_version();

} // namespace epifront
