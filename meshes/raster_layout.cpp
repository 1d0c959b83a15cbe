// Where a raster lies, in km.
#include "meshes/gdal_dataset.hpp"

#include <cmath>
#include <fmt/format.h>
#include <functional>
#include <ogr_spatialref.h>

namespace epifront {
namespace {

using Point = std::array<double, 2>;
using Transformation = std::unique_ptr<OGRCoordinateTransformation>;

/// Points in another coordinate system, or NaN where there is no such place.
class Mapping {
public:
  Mapping(const OGRSpatialReference& from, const OGRSpatialReference& to)
      : transformation_(OGRCreateCoordinateTransformation(&from, &to)) {}
  Point operator()(Point point) const {
    return transformation_ && transformation_->Transform(1, point.data(), &point[1]) != 0 ? point
                                                                                          : Point{NAN, NAN};
  }

private:
  Transformation transformation_;
};

Point position(const OpenRaster& raster, double column, double row) {
  const GeoTransform& t = raster.transform;
  return {t[0] + column * t[1] + row * t[2], t[3] + column * t[4] + row * t[5]};
}

double distance(Point a, Point b) {
  return std::hypot(a[0] - b[0], a[1] - b[1]);
}

enum class Projection : std::uint8_t { own, other };

/// The bounding box of the raster's outline, and cells as near its pixels as that allows.
Grid bounding_grid(const OpenRaster& raster, const std::function<Point(Point)>& to_km,
                   Projection projection) {
  constexpr int pieces_of_an_edge = 16;
  constexpr double too_many_cells = 2e9; // An int must hold the count.
  Grid grid{2, {Axis{INFINITY, -INFINITY}, Axis{INFINITY, -INFINITY}}};
  const auto at = [&](double across, double down) {
    return to_km(position(raster, across * raster.columns, down * raster.rows));
  };
  for (int k = 0; k <= pieces_of_an_edge; ++k) {
    const double share = static_cast<double>(k) / pieces_of_an_edge;
    for (const Point point : {at(share, 0), at(share, 1), at(0, share), at(1, share)}) {
      for (int axis = 0; axis < 2; ++axis) {
        grid.axes[axis].low = std::min(point[axis], grid.axes[axis].low);
        grid.axes[axis].high = std::max(point[axis], grid.axes[axis].high);
      }
    }
  }
  const bool is_turned =
      projection == Projection::other || raster.transform[2] != 0 || raster.transform[4] != 0;
  const double pixel = std::sqrt(distance(at(0, 0.5), at(1, 0.5)) / raster.columns *
                                 distance(at(0.5, 0), at(0.5, 1)) / raster.rows);
  for (int axis = 0; axis < 2; ++axis) {
    Axis& each = grid.axes[axis];
    const double count = std::round((each.high - each.low) / pixel);
    each.cells = !is_turned                             ? (axis == 0 ? raster.columns : raster.rows)
                 : count >= 1 && count < too_many_cells ? static_cast<int>(count)
                                                        : 1;
  }
  return grid;
}

} // namespace

RasterLayout inspect_raster(const RasterSource& source) {
  const OpenRaster raster(source);
  if (raster.wkt.empty())
    return {.grid = bounding_grid(raster, std::identity(), Projection::own),
            .georeference = std::nullopt,
            .is_reprojected = false,
            .own_crs = ""};

  const OGRSpatialReference own = spatial_reference(raster.wkt);
  OGRSpatialReference degrees = spatial_reference("");
  degrees.CopyGeogCSFrom(&own);
  const Point centre = position(raster, raster.columns / 2.0, raster.rows / 2.0);
  const auto [longitude, latitude] = Mapping(own, degrees)(centre);
  if (!(std::abs(latitude) <= 90 && std::abs(longitude) <= 360))
    throw InputError(
        source.where,
        source.path.string() +
            " lies at no place on earth in its coordinate system; give the right one with the key 'crs'");
  OGRSpatialReference local = spatial_reference("");
  local.SetProjCS(fmt::format("Transverse Mercator about {:.5f}, {:.5f}", longitude, latitude).c_str());
  local.CopyGeogCSFrom(&own);
  local.SetTM(latitude, longitude, 1, 0, 0);
  local.SetLinearUnits(SRS_UL_METER, 1);
  const Mapping to_local(own, local);

  // Web Mercator, for one, stretches distances by 1/cos(latitude), which would go straight into the speeds.
  constexpr double most_stretch = 0.005;
  const double units_per_km = 1000 / own.GetLinearUnits();
  const auto is_true = [&](double east, double north) {
    return std::abs(distance(to_local(centre), to_local({centre[0] + east, centre[1] + north})) / 1000 - 1) <
           most_stretch;
  };
  const bool keeps_own = own.IsProjected() != 0 && is_true(units_per_km, 0) && is_true(0, units_per_km);
  const Georeference georeference =
      keeps_own ? Georeference{raster.wkt, units_per_km} : Georeference{to_wkt(local), 1000};
  const auto to_km = [&](Point point) {
    if (!keeps_own) point = to_local(point);
    return Point{point[0] / georeference.units_per_km, point[1] / georeference.units_per_km};
  };
  return {.grid = bounding_grid(raster, to_km, keeps_own ? Projection::own : Projection::other),
          .georeference = georeference,
          .is_reprojected = !keeps_own,
          .own_crs = raster.wkt};
}

std::array<double, 2> project(const Georeference& georeference, double longitude, double latitude,
                              const Location& where) {
  OGRSpatialReference degrees = spatial_reference("");
  degrees.SetWellKnownGeogCS("WGS84");
  const auto [x, y] = Mapping(degrees, spatial_reference(georeference.wkt))({longitude, latitude});
  if (!std::isfinite(x + y)) throw InputError(where, "this is no place in the mesh's projection");
  return {x / georeference.units_per_km, y / georeference.units_per_km};
}

std::string describe(const Georeference& georeference) {
  const OGRSpatialReference reference = spatial_reference(georeference.wkt);
  return reference.GetName() != nullptr ? reference.GetName() : "an unnamed projection";
}

} // namespace epifront
