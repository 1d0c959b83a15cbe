// Writes small rasters and vector files for tests.
#pragma once

#include "tests/support/cases.hpp"

#include <functional>

namespace epifront {

struct Tiff {
  int columns = 1;
  int rows = 1;
  /// As GDAL has it: the west edge, the step along a row, a turn; the top edge, a turn, the step down.
  std::array<double, 6> transform{};
  std::string crs = "EPSG:4326";
  std::function<double(int column, int row)> value;
  std::optional<double> nodata = {};
  std::function<bool(int column, int row)> is_shown = {}; ///< Gives it an alpha band.
};

struct NetcdfAxisValues {
  std::string name;
  std::vector<double> values;
  std::map<std::string, std::string> attributes = {};
  std::vector<double> bounds = {}; ///< Two for each value.
};

struct Netcdf {
  std::vector<NetcdfAxisValues> axes;
  /// From the coordinates by name. The variable is called v.
  std::function<double(const std::map<std::string, double>&)> value;
  std::map<std::string, std::vector<double>> attributes = {};
  bool is_short = false; ///< Whether it is stored in 16 bits.
  std::string format = "NC4";
};

std::vector<double> steps_from(double first, double step, int count);
NetcdfAxisValues longitudes(std::vector<double> values);
NetcdfAxisValues latitudes(std::vector<double> values);

/// A case whose one species starts as the entry `map`.
class MapFiles : public Workspace {
protected:
  void write_tiff(const std::string& name, const Tiff& tiff) const;
  void write_netcdf(const std::string& name, const Netcdf& netcdf) const;
  /// Each feature is its properties and its geometry, as JSON.
  void write_geojson(const std::string& name, const std::vector<std::array<std::string, 2>>& features) const;

  /// Writes the case, and returns its path. PROVIDERS stands for the folder of the files in providers'
  /// layouts.
  std::string case_of(const std::string& entry, const std::string& mesh, const std::string& more = "") const;
  /// The values in all cells, with 0 outside the domain.
  std::vector<double> cells(const std::string& entry, const std::string& mesh,
                            const Overrides& overrides = {}) const;
  double integral(const std::string& entry, const std::string& mesh, const Overrides& overrides = {}) const;
  std::string warnings(const std::string& entry, const std::string& mesh,
                       const Overrides& overrides = {}) const;
  std::string refusal(const std::string& entry, const std::string& mesh,
                      const Overrides& overrides = {}) const;
};

} // namespace epifront
