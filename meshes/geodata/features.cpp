// Takes a vector file's features into a grid's coordinates.
#include "meshes/geodata/features.hpp"

#include "meshes/geodata/coverage.hpp"
#include "meshes/geodata/gdal_dataset.hpp"
#include "meshes/geodata/projections.hpp"
#include "meshes/geodata/vector_file.hpp"
#include "text/limits.hpp"

#include <cmath>
#include <fmt/format.h>
#include <functional>
#include <numbers>

namespace epifront {
namespace {

/// Calls `use` with each point, line and polygon.
void for_each_part(OGRGeometry& geometry, const std::function<void(OGRGeometry&)>& use) {
  if (OGR_GT_IsSubClassOf(geometry.getGeometryType(), wkbGeometryCollection) != 0) {
    for (OGRGeometry* part : *geometry.toGeometryCollection())
      for_each_part(*part, use);
  } else if (geometry.IsEmpty() == 0) {
    use(geometry);
  }
}

std::vector<Point> points_of(const OGRSimpleCurve& curve) {
  std::vector<Point> points(curve.getNumPoints());
  for (int k = 0; k < curve.getNumPoints(); ++k)
    points[k] = {curve.getX(k), curve.getY(k)};
  return points;
}

/// Lets `change` move the points of each ring, line and lone point.
void move_points(OGRGeometry& geometry, const std::function<void(std::vector<Point>&)>& change) {
  const auto move_curve = [&](OGRSimpleCurve& curve) {
    std::vector<Point> points = points_of(curve);
    change(points);
    for (int k = 0; k < curve.getNumPoints(); ++k)
      curve.setPoint(k, points[k][0], points[k][1]);
  };
  for_each_part(geometry, [&](OGRGeometry& part) {
    if (part.getDimension() == 1) move_curve(*part.toSimpleCurve());
    if (part.getDimension() == 2)
      for (OGRLinearRing* ring : *part.toPolygon())
        move_curve(*ring);
    if (part.getDimension() > 0) return;
    std::vector<Point> points{{part.toPoint()->getX(), part.toPoint()->getY()}};
    change(points);
    *part.toPoint() = OGRPoint(points[0][0], points[0][1]);
  });
}

Figure figure_of(OGRGeometry& geometry) {
  Figure figure;
  for_each_part(geometry, [&](OGRGeometry& part) {
    if (part.getDimension() == 0) figure.points.push_back({part.toPoint()->getX(), part.toPoint()->getY()});
    if (part.getDimension() < 2) return;
    for (const OGRLinearRing* ring : *part.toPolygon()) {
      std::vector<Point>& points = figure.rings.emplace_back(points_of(*ring));
      if ((signed_area(points) > 0) != (ring == part.toPolygon()->getExteriorRing()))
        std::ranges::reverse(points);
    }
  });
  if (!figure.rings.empty()) figure.points.clear();
  return figure;
}

/// With longitudes and latitudes, up to a constant factor.
double true_area(const Figure& figure, double turn) {
  double area = 0;
  for (std::vector<Point> ring : figure.rings) {
    for (Point& point : ring)
      if (turn > 0) point[1] = std::sin(2 * std::numbers::pi * point[1] / turn);
    area += signed_area(ring);
  }
  return area;
}

/// Borders that cross themselves are common, and would count some land twice or as less than none.
Geometry mended(Geometry geometry) {
  const GdalMessages reasons;
  if (geometry->getDimension() < 2 || geometry->IsValid() != 0) return geometry;
  // Each polygon by itself, since those of one feature may overlap.
  OGRMultiPolygon parts;
  for_each_part(*geometry, [&](OGRGeometry& part) {
    if (const Geometry valid(part.MakeValid()); valid)
      for_each_part(*valid, [&](OGRGeometry& piece) {
        if (piece.getDimension() == 2) parts.addGeometry(&piece);
      });
  });
  Geometry whole(parts.IsEmpty() != 0 ? nullptr : parts.UnionCascaded());
  return whole ? std::move(whole) : Geometry(parts.clone());
}

/// Makes each ring and line run on across 180°, on the side of the earth that `middle` is on.
void unwrap(OGRGeometry& geometry, double middle, double turn) {
  move_points(geometry, [&](std::vector<Point>& points) {
    std::vector<Point> joined_up = points;
    for (std::size_t k = 1; k < points.size(); ++k)
      if (std::abs(points[k][0] - points[k - 1][0]) < turn)
        joined_up[k][0] = longitude_near(points[k][0], joined_up[k - 1][0], turn);
      else
        joined_up[k][0] += joined_up[k - 1][0] - points[k - 1][0];
    const Axis span = bounds_of(joined_up).axes[0];
    const double centre = (span.low + span.high) / 2;
    for (std::size_t k = 0; k < points.size(); ++k)
      points[k][0] = joined_up[k][0] + (longitude_near(centre, middle, turn) - centre);
  });
}

/// From the file's coordinates to the grid's.
class FeaturePlacer {
public:
  FeaturePlacer(const VectorSource& source, const std::string& wkt,
                const std::optional<Georeference>& georeference, Point middle)
      : source_(source), placement_(wkt, georeference), turn_(full_turn(wkt)), middle_(middle),
        is_projected_(georeference && !wkt.empty() && wkt != georeference->wkt) {}

  /// Leaves out what lies well outside a grid, where its projection may fail.
  void limit_to(const Grid& grid) {
    constexpr int pieces = 16;
    constexpr double margin_share = 0.05;
    const auto& [x, y] = grid.axes;
    const double margin = source_.buffer + margin_share * std::max(x.high - x.low, y.high - y.low);
    std::vector<Point> places;
    for (int i = 0; i <= pieces; ++i)
      for (int j = 0; j <= pieces; ++j)
        places.push_back({std::lerp(x.low - margin, x.high + margin, 1.0 * i / pieces),
                          std::lerp(y.low - margin, y.high + margin, 1.0 * j / pieces)});
    placement_.to_file(places);
    middle_ = places[places.size() / 2];
    std::erase_if(places, [](Point place) { return std::isnan(place[0]); });
    if (places.empty())
      throw InputError(source_.where,
                       "the mesh has no place in the coordinate system of " + source_.path.string());
    for (Point& place : places)
      place[0] = longitude_near(place[0], middle_[0], turn_);
    const auto [east, north] = bounds_of(places).axes;
    OGRLinearRing ring;
    for (const Point corner : {Point{east.low, north.low},
                               {east.high, north.low},
                               {east.high, north.high},
                               {east.low, north.high},
                               {east.low, north.low}})
      ring.addPoint(corner[0], corner[1]);
    surroundings_.emplace().addRing(&ring);
  }

  /// Null if nothing of it is near the grid. `kept_share` becomes the share of its area or points that is.
  Geometry place(const StoredFeature& feature, double& kept_share) {
    Geometry geometry(feature.geometry->getLinearGeometry());
    geometry->flattenTo2D();
    geometry->closeRings();
    check_kind(*geometry, feature.label);
    if (turn_ > 0) unwrap(*geometry, middle_[0], turn_);
    kept_share = 1;
    OGREnvelope box;
    OGREnvelope near;
    geometry->getEnvelope(&box);
    if (surroundings_) surroundings_->getEnvelope(&near);
    if (surroundings_ && near.Intersects(box) == 0) return nullptr;
    geometry = mended(std::move(geometry));
    if (surroundings_ && near.Contains(box) == 0) geometry = cut(*geometry, kept_share);
    if (!geometry || geometry->IsEmpty() != 0) return nullptr;
    project(*geometry, feature.label);
    constexpr int sides_of_a_quarter_circle = 64; // The area is then 0.01% short.
    if (source_.buffer > 0) geometry.reset(geometry->Buffer(source_.buffer, sides_of_a_quarter_circle));
    return geometry;
  }

private:
  [[nodiscard]] InputError fault(const std::string& label, const std::string& cause) const {
    return {source_.where, fmt::format("the feature {} of {} {}", label, source_.path.string(), cause)};
  }

  void check_kind(OGRGeometry& geometry, const std::string& label) const {
    for_each_part(geometry, [&](OGRGeometry& part) {
      const OGRwkbGeometryType type = part.getGeometryType();
      if (type != wkbPoint && type != wkbLineString && type != wkbPolygon)
        throw fault(label, "is no point, line or polygon");
    });
    if (geometry.getDimension() == 1 && source_.buffer == 0)
      throw fault(label, "is a line, which covers no land; the key 'buffer' gives a river or a road a width. "
                         "A border must be saved as a polygon");
    move_points(geometry, [&](const std::vector<Point>& points) {
      for (const auto [x, y] : points)
        if (!std::isfinite(x + y) || (turn_ > 0 && (std::abs(y) > turn_ / 4 + 1 || std::abs(x) > 2 * turn_)))
          throw fault(
              label,
              fmt::format("has a point at {:.8g}, {:.8g}, which is no longitude and latitude; give the "
                          "file's coordinate system with the key 'crs'",
                          x, y));
    });
  }

  Geometry cut(OGRGeometry& geometry, double& kept_share) const {
    Geometry part(surroundings_ ? geometry.Intersection(&*surroundings_) : nullptr);
    if (!part)
      throw InputError(source_.where, "cannot cut the features of " + source_.path.string() + " to the mesh");
    const Figure whole = figure_of(geometry);
    const Figure kept = figure_of(*part);
    if (geometry.getDimension() == 2) kept_share = true_area(kept, turn_) / true_area(whole, turn_);
    if (geometry.getDimension() == 0)
      kept_share = static_cast<double>(kept.points.size()) / static_cast<double>(whole.points.size());
    return kept_share > 0 ? std::move(part) : nullptr;
  }

  /// A side that is straight in the file's coordinates bends in the grid's, so long ones are divided first.
  void project(OGRGeometry& geometry, const std::string& label) {
    constexpr double pieces_in_a_turn = 36'000; // About 1 km each.
    constexpr double longest_projected_piece = 2000;
    if (is_projected_) geometry.segmentize(turn_ > 0 ? turn_ / pieces_in_a_turn : longest_projected_piece);
    move_points(geometry, [&](std::vector<Point>& points) {
      if ((vertices_ += points.size()) > limits::vertices)
        throw InputError(source_.where,
                         fmt::format("{} is over the limit of {} vertices on the mesh; simplify it first",
                                     source_.path.string(), limits::vertices));
      placement_.to_mesh(points);
      if (std::ranges::any_of(points, [](Point point) { return std::isnan(point[0]); }))
        throw fault(label, "reaches too far for one flat mesh; choose nearer features with the key 'rows'");
    });
  }

  const VectorSource& source_;
  Placement placement_;
  double turn_;
  Point middle_;
  bool is_projected_;
  std::optional<OGRPolygon> surroundings_; ///< In the file's coordinates.
  std::size_t vertices_ = 0;
};

bool is_drawn(const StoredFeature& feature) {
  return feature.geometry && feature.geometry->IsEmpty() == 0;
}

/// The middle of the features' box, which may lie across 180°.
Point middle_of(const VectorFile& file, const VectorSource& source) {
  const double turn = full_turn(file.wkt);
  std::vector<Point> all;
  for (const StoredFeature& feature : file.features)
    if (const Geometry lines(is_drawn(feature) ? feature.geometry->getLinearGeometry() : nullptr); lines)
      for_each_part(*lines, [&](OGRGeometry& part) {
        if (const OGRwkbGeometryType type = wkbFlatten(part.getGeometryType()); type <= wkbPolygon)
          move_points(part, [&](const std::vector<Point>& points) {
            all.insert(all.end(), points.begin(), points.end());
          });
      });
  if (all.empty()) throw InputError(source.where, source.path.string() + " has no borders or points");
  const bool are_degrees = std::ranges::all_of(all, [&](Point point) { return std::abs(point[0]) <= turn; });
  for (Point& point : all)
    if (are_degrees) point[0] = longitude_near(point[0], all[0][0], turn);
  const auto [x, y] = bounds_of(all).axes;
  return {(x.low + x.high) / 2, (y.low + y.high) / 2};
}

void check_values(const Features& all) {
  const VectorSource& source = all.source;
  CodeWatch watch;
  for (const Feature& feature : all.features) {
    if (std::isnan(feature.value) && keeps_total(source.resample) && !source.fill)
      throw InputError(
          source.field.where,
          fmt::format(
              "{} has no value in this column for {}; if that means none, give '{}' the key 'fill: 0'",
              source.path.string(), feature.label, source.name));
    if (!std::isnan(feature.value) && !source.missing.is_complete) watch.see(feature.value);
  }
  if (const std::vector<double> codes = watch.suspects(); !codes.empty())
    throw InputError(source.field.where, fmt::format("in {}, {}", source.path.string(),
                                                     code_advice(codes[0], source.name, source.missing, "")));
}

} // namespace

MapLayout inspect_vector(const VectorSource& source) {
  const VectorFile file(source, VectorFile::Reading::features);
  const Point middle = middle_of(file, source);
  MapLayout layout = layout_about(file.wkt, middle, source);
  FeaturePlacer placer(source, file.wkt, layout.georeference, middle);
  std::vector<Point> corners;
  for (const StoredFeature& feature : file.features) {
    double kept_share = 1;
    if (const Geometry geometry = is_drawn(feature) ? placer.place(feature, kept_share) : nullptr) {
      OGREnvelope box;
      geometry->getEnvelope(&box);
      corners.insert(corners.end(), {{box.MinX, box.MinY}, {box.MaxX, box.MaxY}});
    }
  }
  layout.grid = bounds_of(corners);
  return layout;
}

Features read_features(const VectorSource& source, const Grid& grid,
                       const std::optional<Georeference>& georeference) {
  const VectorFile file(source, VectorFile::Reading::features);
  Features all{.source = source,
               .has_values = file.has_values,
               .count = file.features.size(),
               .features = {},
               .outline = {},
               .label_column = file.label_column,
               .distinct_column = file.distinct_column,
               .warnings = file.warnings};
  FeaturePlacer placer(source, file.wkt, georeference, {});
  placer.limit_to(grid);
  for (const StoredFeature& stored : file.features) {
    double kept_share = 1;
    const Geometry geometry = is_drawn(stored) ? placer.place(stored, kept_share) : nullptr;
    if (!geometry) continue;
    Feature feature{.figure = figure_of(*geometry), .label = stored.label, .value = stored.value};
    feature.size = (feature.figure.rings.empty() ? static_cast<double>(feature.figure.points.size())
                                                 : true_area(feature.figure, 0)) /
                   kept_share;
    if (feature.size > 0) all.features.push_back(std::move(feature));
  }
  if (const auto blank = std::ranges::find_if_not(file.features, is_drawn); blank != file.features.end())
    all.warnings.push_back(fmt::format(
        "{} has no place for {} of its features, such as {}; they are left out", source.path.string(),
        file.features.size() - std::ranges::count_if(file.features, is_drawn), blank->label));
  std::vector<const Feature*> each;
  for (const Feature& feature : all.features)
    each.push_back(&feature);
  all.outline = union_of(each);
  if (!all.outline.rings.empty() && !all.outline.points.empty())
    throw InputError(source.where, source.path.string() +
                                       " has both polygons and points; choose one kind with the key "
                                       "'rows'");
  check_values(all);
  return all;
}

Figure union_of(const std::vector<const Feature*>& features) {
  if (features.size() == 1) return features[0]->figure;
  const GdalMessages reasons;
  std::vector<Point> points;
  OGRMultiPolygon polygons;
  for (const Feature* feature : features) {
    points.insert(points.end(), feature->figure.points.begin(), feature->figure.points.end());
    std::vector<OGRPolygon> own; // Each hole follows its outline.
    for (const std::vector<Point>& ring : feature->figure.rings) {
      OGRLinearRing line;
      for (const auto [x, y] : ring)
        line.addPoint(x, y);
      if (signed_area(ring) > 0 || own.empty()) own.emplace_back();
      own.back().addRing(&line);
    }
    for (const OGRPolygon& polygon : own)
      polygons.addGeometry(&polygon);
  }
  Figure figure = figure_of(*mended(Geometry(polygons.clone())));
  figure.points = std::move(points);
  return figure;
}

} // namespace epifront
