#include "meshes/geodata/projections.hpp"

#include "meshes/geodata/gdal_dataset.hpp"

#include <cmath>
#include <fmt/format.h>
#include <numbers>
#include <ogr_spatialref.h>

namespace epifront {
namespace {

void transform_points(OGRCoordinateTransformation* transformation, std::span<Point> points) {
  std::vector<double> x(points.size());
  std::vector<double> y(points.size());
  std::vector<int> is_placed(points.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    std::tie(x[k], y[k]) = std::tuple_cat(points[k]);
  if (transformation != nullptr && !points.empty())
    transformation->Transform(static_cast<int>(points.size()), x.data(), y.data(), nullptr, is_placed.data());
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] = is_placed[k] != 0 && std::isfinite(x[k] + y[k]) ? Point{x[k], y[k]} : Point{NAN, NAN};
}

} // namespace

OGRSpatialReference spatial_reference(const std::string& wkt) {
  start_gdal();
  OGRSpatialReference reference(wkt.c_str());
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

std::string to_wkt(const OGRSpatialReference& reference) {
  constexpr std::array<const char*, 2> options{"FORMAT=WKT2_2018", nullptr};
  char* text = nullptr;
  reference.exportToWkt(&text, options.data());
  std::string wkt = text != nullptr ? text : "";
  CPLFree(text);
  return wkt;
}

std::string wgs84_wkt() {
  OGRSpatialReference degrees = spatial_reference("");
  degrees.SetWellKnownGeogCS("WGS84");
  return to_wkt(degrees);
}

std::string coordinate_system(const MapSource& source, const OGRSpatialReference* own) {
  if (source.has_mesh_coordinates()) return "";
  OGRSpatialReference reference;
  if (source.crs.empty() && own != nullptr) reference = *own;
  if (!source.crs.empty() &&
      reference.SetFromUserInput(source.crs.c_str(),
                                 OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) != OGRERR_NONE)
    throw InputError(source.where, "'" + source.crs +
                                       "' is no known coordinate system; write it as in EPSG:32636, or as " +
                                       source.units.length + " for the mesh's own");
  // A GeoPackage has stand-ins for a system that was never given.
  const bool is_undefined =
      reference.GetName() != nullptr && std::string_view(reference.GetName()).starts_with("Undefined");
  return !is_undefined && (reference.IsGeographic() != 0 || reference.IsProjected() != 0) ? to_wkt(reference)
                                                                                          : "";
}

double full_turn(const std::string& wkt) {
  const OGRSpatialReference reference = spatial_reference(wkt);
  return !wkt.empty() && reference.IsGeographic() != 0
             ? std::round(2 * std::numbers::pi / reference.GetAngularUnits() * 1e6) / 1e6
             : 0;
}

Placement::Placement(const std::string& file_wkt, const std::optional<Georeference>& georeference) {
  if (!georeference || file_wkt.empty()) return;
  units_per_length_ = georeference->units_per_length;
  needs_projecting_ = file_wkt != georeference->wkt;
  if (!needs_projecting_) return;
  const OGRSpatialReference file = spatial_reference(file_wkt);
  const OGRSpatialReference grid = spatial_reference(georeference->wkt);
  forward_.reset(OGRCreateCoordinateTransformation(&file, &grid));
  backward_.reset(OGRCreateCoordinateTransformation(&grid, &file));
}

void Placement::to_mesh(std::span<Point> points) const {
  if (needs_projecting_) transform_points(forward_.get(), points);
  for (Point& point : points)
    point = {point[0] / units_per_length_, point[1] / units_per_length_};
}

void Placement::to_file(std::span<Point> points) const {
  for (Point& point : points)
    point = {point[0] * units_per_length_, point[1] * units_per_length_};
  if (needs_projecting_) transform_points(backward_.get(), points);
}

Point Placement::in_mesh(Point point) const {
  to_mesh({&point, 1});
  return point;
}

Point Placement::in_file(Point point) const {
  to_file({&point, 1});
  return point;
}

MapLayout layout_about(const std::string& wkt, Point centre, const MapSource& source) {
  if (wkt.empty()) return {};
  const std::optional<double> km = source.units.km();
  if (!km)
    throw InputError(
        source.where,
        fmt::format(
            "a map of the earth needs a unit of length of known size, such as km or m; the model's is '{}'",
            source.units.length));
  const OGRSpatialReference own = spatial_reference(wkt);
  OGRSpatialReference degrees = spatial_reference("");
  degrees.CopyGeogCSFrom(&own);
  auto [longitude, latitude] = Placement(wkt, Georeference{to_wkt(degrees), 1}).in_mesh(centre);
  constexpr double turn = 360;
  if (!(std::abs(latitude) <= turn / 4 && std::abs(longitude) <= turn))
    throw InputError(source.where, source.path.string() +
                                       " lies at no place on earth in its coordinate system; give "
                                       "the right one with the key 'crs'");
  if (longitude > turn / 2) longitude -= turn;
  OGRSpatialReference local = spatial_reference("");
  local.SetProjCS(fmt::format("Transverse Mercator about {:.5f}, {:.5f}", longitude, latitude).c_str());
  local.CopyGeogCSFrom(&own);
  local.SetTM(latitude, longitude, 1, 0, 0);
  local.SetLinearUnits(SRS_UL_METER, 1);
  const Georeference about_centre{to_wkt(local), 1000};
  const Placement placement(wkt, about_centre);

  // Web Mercator, for one, stretches distances by 1/cos(latitude), which would go straight into the speeds.
  constexpr double most_stretch = 0.005;
  const double units_per_km = 1000 / own.GetLinearUnits();
  const auto is_true = [&](double east, double north) {
    const Point from = placement.in_mesh(centre);
    const Point to = placement.in_mesh({centre[0] + east, centre[1] + north});
    return std::abs(std::hypot(to[0] - from[0], to[1] - from[1]) - 1) < most_stretch;
  };
  const bool keeps_own = own.IsProjected() != 0 && is_true(units_per_km, 0) && is_true(0, units_per_km);
  return {.grid = {},
          .georeference = keeps_own ? Georeference{wkt, units_per_km * *km}
                                    : Georeference{about_centre.wkt, about_centre.units_per_length * *km},
          .is_reprojected = !keeps_own,
          .own_crs = wkt};
}

Grid bounds_of(std::span<const Point> points) {
  Grid grid{2, {Axis{INFINITY, -INFINITY}, Axis{INFINITY, -INFINITY}}};
  for (const Point point : points) {
    for (int axis = 0; axis < 2; ++axis) {
      grid.axes[axis].low = std::min(point[axis], grid.axes[axis].low);
      grid.axes[axis].high = std::max(point[axis], grid.axes[axis].high);
    }
  }
  return grid;
}

double longitude_near(double longitude, double near, double turn) {
  return turn == 0 ? longitude : longitude + turn * std::round((near - longitude) / turn);
}

Point project(const Georeference& georeference, double longitude, double latitude, const Location& where) {
  const Point point = Placement(wgs84_wkt(), georeference).in_mesh({longitude, latitude});
  if (std::isnan(point[0])) throw InputError(where, "this is no place in the mesh's projection");
  return point;
}

std::string describe(const Georeference& georeference) {
  const OGRSpatialReference reference = spatial_reference(georeference.wkt);
  return reference.GetName() != nullptr ? reference.GetName() : "an unnamed projection";
}

} // namespace epifront
