// Coordinate systems, and the way between a grid's coordinates and a file's coordinates.
#pragma once

#include "meshes/geodata/raster.hpp"

#include <memory>
#include <span>

class OGRSpatialReference;
class OGRCoordinateTransformation;

namespace epifront {

/// With longitude before latitude, as rasters have them.
OGRSpatialReference spatial_reference(const std::string& wkt);
std::string to_wkt(const OGRSpatialReference& reference);
std::string wgs84_wkt();
/// The source's key `crs`, or else `own`, which may be null. Empty for none. Throws InputError.
std::string coordinate_system(const MapSource& source, const OGRSpatialReference* own);
/// 360 degrees in the system's own unit, or 0 unless it has longitudes.
double full_turn(const std::string& wkt);

/// Between a file's coordinates and a grid's coordinates. A point that has no place in the other becomes NaN.
class Placement {
public:
  /// Without either system, the file's coordinates are the grid's.
  Placement(const std::string& file_wkt, const std::optional<Georeference>& georeference);

  void to_mesh(std::span<Point> points) const;
  void to_file(std::span<Point> points) const;
  [[nodiscard]] Point in_mesh(Point point) const;
  [[nodiscard]] Point in_file(Point point) const;

private:
  std::shared_ptr<OGRCoordinateTransformation> forward_;
  std::shared_ptr<OGRCoordinateTransformation> backward_;
  bool needs_projecting_ = false;
  double units_per_length_ = 1;
};

/// The layout, without its grid, of a map about a point of its own coordinates. Throws InputError.
MapLayout layout_about(const std::string& wkt, Point centre, const MapSource& source);

/// A grid of one cell around the points.
Grid bounds_of(std::span<const Point> points);

/// The longitude that is the same place as `longitude`, and nearest to `near`.
double longitude_near(double longitude, double near, double turn);

} // namespace epifront
