// The chosen features of one layer of a vector file, in the file's own coordinates.
#pragma once

#include "meshes/geodata/features.hpp"

#include <ogr_geometry.h>

namespace epifront {

using Geometry = std::unique_ptr<OGRGeometry>;

struct StoredFeature {
  Geometry geometry;
  std::string label;
  double value = 1;
};

struct VectorFile {
  enum class Reading : std::uint8_t { coordinate_system, features };

  /// Throws InputError.
  VectorFile(const VectorSource& source, Reading reading);

  std::string wkt; ///< Empty without a coordinate system.
  std::vector<StoredFeature> features;
  bool has_values = false;
  std::string label_column;
  std::string distinct_column;
  std::vector<std::string> warnings;
};

} // namespace epifront
