// One opened variable or band of a raster file.
#pragma once

#include "meshes/geodata/coverage.hpp"
#include "meshes/geodata/gdal_dataset.hpp"

namespace epifront {

struct PixelGrid {
  int columns = 0;
  int rows = 0;
  GeoTransform transform{};
  std::string wkt; ///< Empty without a coordinate system.

  /// In its own coordinates.
  [[nodiscard]] Point position(double column, double row) const {
    return {transform[0] + column * transform[1] + row * transform[2],
            transform[3] + column * transform[4] + row * transform[5]};
  }
};

/// Its functions throw InputError.
class RasterFile {
public:
  RasterFile() = default;
  RasterFile(const RasterFile&) = delete;
  RasterFile& operator=(const RasterFile&) = delete;
  virtual ~RasterFile() = default;

  /// The values as stored, row by row, with NaN where the file says that there is none. `time` counts along
  /// its time axis. Returns whether it could read them.
  virtual bool read(std::size_t time, const Window& window, std::span<double> values) = 0;

  /// Turns a stored value into the true one, or into NaN if it is among those that the entry calls missing.
  [[nodiscard]] double unpacked(double stored, const MissingValues& missing) const;

  PixelGrid pixels;
  RasterFacts facts;
  double scale = 1;
  double offset = 0;
  bool has_bytes = false;
};

/// The file at the source's path.
std::unique_ptr<RasterFile> open_raster(const RasterSource& source);

/// Null unless the file is NetCDF with coordinates along both axes. `variable` is set if it is NetCDF at all.
std::unique_ptr<RasterFile> open_netcdf(const RasterSource& source, const std::string& path,
                                        std::string& variable);

/// A band as GDAL's own drivers present it.
class ImageFile : public RasterFile {
public:
  /// `variable` is that of a NetCDF file, or empty.
  ImageFile(const RasterSource& source, const std::string& path, const std::string& variable);
  bool read(std::size_t time, const Window& window, std::span<double> values) override;

  Dataset dataset;
  GDALRasterBandH band = nullptr;

private:
  void find_masks(const RasterSource& source);

  std::optional<double> nodata_;
  std::vector<GDALRasterBandH> masks_; ///< A pixel is left out where any of them is 0.
  bool has_signed_bytes_ = false;
};

/// For the key `band`.
InputError no_such_band(const RasterSource& source, std::size_t bands);

} // namespace epifront
