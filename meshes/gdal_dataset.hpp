// What reading and writing rasters share: GDAL's set-up, and an opened band.
#pragma once

#include "meshes/raster.hpp"

#include <gdal.h>

class OGRSpatialReference;

namespace epifront {

struct CloseDataset {
  void operator()(void* dataset) const { GDALClose(dataset); }
};
using Dataset = std::unique_ptr<void, CloseDataset>;
using GeoTransform = std::array<double, 6>;

/// Registers the three file formats and no other, so that no file can lead GDAL to a network.
void start_gdal();

struct OpenRaster {
  /// Throws InputError.
  explicit OpenRaster(const RasterSource& source);

  Dataset dataset;
  GDALRasterBandH band = nullptr;
  int columns = 0;
  int rows = 0;
  GeoTransform transform{};
  std::string wkt; ///< Empty without a coordinate system.
};

/// With longitude before latitude, as rasters have them.
OGRSpatialReference spatial_reference(const std::string& wkt);
std::string to_wkt(const OGRSpatialReference& reference);

} // namespace epifront
