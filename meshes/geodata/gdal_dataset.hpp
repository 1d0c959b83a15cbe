// GDAL's set-up, its messages, and the opening of local files.
#pragma once

#include "meshes/geodata/raster.hpp"

#include <gdal.h>

namespace epifront {

struct CloseDataset {
  void operator()(void* dataset) const { GDALClose(dataset); }
};
using Dataset = std::unique_ptr<void, CloseDataset>;
using GeoTransform = std::array<double, 6>;

/// Registers our file formats and no other, so that no file can lead GDAL to a network.
void start_gdal();

/// Keeps what GDAL says while it lives, and refuses whatever it would fetch.
class GdalMessages {
public:
  GdalMessages();
  GdalMessages(const GdalMessages&) = delete;
  GdalMessages& operator=(const GdalMessages&) = delete;
  ~GdalMessages();

  /// Adds all that it said about a file, unless `warnings` has it already.
  void add_to(std::vector<std::string>& warnings, const std::filesystem::path& file) const;
  /// The first error, or empty.
  [[nodiscard]] const std::string& failure() const { return failure_; }

private:
  static void keep(CPLErr severity, CPLErrorNum number, const char* text);

  std::vector<std::string> texts_;
  std::string failure_;
};

/// The absolute path. Throws InputError unless it is a file on a local disk.
std::string local_file(const std::filesystem::path& path, const Location& where);

/// Null where none of these drivers can read it. `kind` is one of GDAL's flags, such as GDAL_OF_RASTER.
Dataset open_dataset(const std::string& name, unsigned kind, std::vector<const char*> drivers);

} // namespace epifront
