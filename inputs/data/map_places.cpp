#include "inputs/data/map_places.hpp"

#include "inputs/sections.hpp"

#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

bool is_same_file(const MapSource& a, const MapSource& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a.path, b.path, ignored);
}

void add_causes(const std::vector<std::string>& causes, const MapSource& source, Case& result) {
  for (const std::string& cause : causes)
    if (const std::string warning = diagnostic(source.where, "warning", cause);
        std::ranges::count(result.warnings, warning) == 0)
      result.warnings.push_back(warning);
}

void warn_without_crs(const MapSource& source, const std::string& assumption, Case& result) {
  if (source.has_mesh_coordinates()) return;
  add_causes({fmt::format("{} has no coordinate system, so {}; the key 'crs' gives it one",
                          source.path.string(), assumption)},
             source, result);
}

/// Borders that have lost their .prj file are mostly in degrees, and would pass for a few km.
void refuse_without_crs(const MapSource& source) {
  if (!source.has_mesh_coordinates())
    throw InputError(
        source.where,
        fmt::format(
            "{} has no coordinate system; give '{}' the key 'crs: EPSG:4326' if it has longitudes and "
            "latitudes, another code, or 'crs: {}'",
            source.path.string(), source.name, source.units.length));
}

/// The entry that the mesh names, if it has no keys of its own for the file.
const RasterData* entry_of_mesh(const Value& mesh, const std::string& key, const Case& result) {
  const auto found = std::ranges::find(result.rasters, mesh[key].text, &RasterData::name);
  std::error_code ignored; // With its own crs, the mesh may mean a file that has an entry's name.
  if (found == result.rasters.end() ||
      (mesh.find("crs") != nullptr &&
       std::filesystem::exists(resolve_path(mesh[key].text, mesh[key].where), ignored)))
    return nullptr;
  if ((found->features != nullptr) != (key == "vector"))
    throw InputError(mesh[key].key_where, fmt::format("'{0}' is a {1}; write `{1}: {0}`", found->name,
                                                      found->features ? "vector" : "raster"));
  for (const char* own : {"crs", "select", "missing"})
    if (const Value* item = mesh.find(own))
      throw InputError(item->key_where, "this key belongs in the entry for '" + found->name + "'");
  return &*found;
}

/// The mesh may name an entry of `data`, or the same file, and then shares its keys. An entry of counts comes
/// first, since the mesh must then hold all of them.
RasterSource mesh_raster(Value& mesh, Case& result) {
  if (const RasterData* entry = entry_of_mesh(mesh, "raster", result)) return entry->source;
  RasterSource source = read_raster_source(mesh, result.model.units);
  const bool has_own_keys = std::ranges::any_of(std::array{"crs", "variable", "select", "missing"},
                                                [&](const char* key) { return mesh.find(key) != nullptr; });
  for (const bool wants_counts : {true, false})
    for (const RasterData& data : result.rasters)
      if (!has_own_keys && !data.features && is_same_file(data.source, source) &&
          (!wants_counts || keeps_total(data.source.resample)))
        return data.source;
  add_causes(inspect_values(source).warnings, source, result);
  return source;
}

VectorSource mesh_vector(Value& mesh, const Case& result) {
  if (mesh.find("cells") == nullptr && mesh.find("spacing") == nullptr)
    throw InputError(mesh.key_where, "a mesh from a vector file needs the key 'cells' or 'spacing'");
  const RasterData* entry = entry_of_mesh(mesh, "vector", result);
  return entry != nullptr ? entry->features->source : read_vector_source(mesh, result.model.units);
}

bool has_same_extent(const MapLayout& a, const MapLayout& b) {
  constexpr double round_off = 1e-6;
  return a.own_crs == b.own_crs &&
         (a.georeference ? a.georeference->wkt : "") == (b.georeference ? b.georeference->wkt : "") &&
         std::ranges::equal(a.grid.axes, b.grid.axes, [](const Axis& first, const Axis& second) {
           return std::abs(first.low - second.low) + std::abs(first.high - second.high) <=
                  round_off * (first.high - first.low);
         });
}

std::shared_ptr<const Features> features_on_mesh(const VectorSource& source, Case& result) {
  auto features = std::make_shared<const Features>(read_features(source, result.grid, result.georeference));
  add_causes(features->warnings, source, result);
  return features;
}

class MapPlacer {
public:
  MapPlacer(const std::optional<MapLayout>& mesh_layout, Case& result)
      : mesh_layout_(mesh_layout), result_(result), shared_crs_(mesh_layout ? mesh_layout->own_crs : "") {}

  /// A mesh that is given by x and y takes the projection of the first map that is true to scale.
  void look_at(const RasterData& data, MapSource& source) {
    const std::string mesh_from_it = fmt::format("`mesh: {{{}: {}{}}}`", data.features ? "vector" : "raster",
                                                 data.name, data.features ? ", spacing: 1" : "");
    if (result_.grid.dimension == 1 && !data.features && source.has_mesh_coordinates()) return;
    if (result_.grid.dimension != 2)
      throw InputError(source.where, fmt::format("a {} needs a 2-D mesh, such as {}",
                                                 data.features ? "vector file" : "raster", mesh_from_it));
    if (data.features) {
      const std::shared_ptr<const Features>& own = result_.mesh_features;
      source.ends_with_mesh = own && is_same_file(own->source, source) &&
                              to_yaml(own->source.rows) == to_yaml(data.features->source.rows);
      if (!has_coordinate_system(data.features->source)) {
        if (shared_crs_.empty()) refuse_without_crs(source);
        return unplaced_.push_back(&source);
      }
      if (result_.georeference) return;
    }
    const MapLayout layout =
        data.features ? inspect_vector(data.features->source) : inspect_raster(data.source);
    if (!data.features) source.ends_with_mesh = mesh_layout_ && has_same_extent(layout, *mesh_layout_);
    if (!layout.georeference) return unplaced_.push_back(&source);
    if (result_.georeference) return;
    if (mesh_layout_ || layout.is_reprojected)
      throw InputError(
          source.where,
          fmt::format("this {} has a place on earth, but the mesh has none; take the mesh from it with {}{}",
                      data.features ? "file" : "raster", mesh_from_it,
                      data.features ? ". If its coordinates are the mesh's own, give it 'crs: " +
                                          source.units.length + "'"
                                    : ""));
    result_.georeference = layout.georeference; // x and y are then this projection's.
    shared_crs_ = layout.own_crs;
  }

  void settle_unplaced() {
    for (MapSource* source : unplaced_) {
      if (source->has_mesh_coordinates()) continue;
      if (!shared_crs_.empty())
        warn_without_crs(*source, "it is taken to have that of the mesh", result_);
      else if (!mesh_layout_)
        warn_without_crs(*source, "its coordinates are taken as " + source->units.length, result_);
      source->crs = shared_crs_;
    }
  }

private:
  const std::optional<MapLayout>& mesh_layout_;
  Case& result_;
  std::string shared_crs_;
  std::vector<MapSource*> unplaced_;
};

} // namespace

MapLayout take_mesh_from_map(Value& mesh, Case& result) {
  if (mesh.find("raster") != nullptr && mesh.find("vector") != nullptr)
    throw InputError(mesh["vector"].key_where,
                     "give either 'raster' or 'vector'; 'mask' can cut a raster's mesh to borders");
  const bool is_raster = mesh.find("raster") != nullptr;
  if (is_raster)
    result.mesh_raster = mesh_raster(mesh, result);
  else
    result.mesh_features = std::make_shared<const Features>(Features{.source = mesh_vector(mesh, result)});
  const MapSource& source =
      result.mesh_raster ? static_cast<const MapSource&>(*result.mesh_raster) : result.mesh_features->source;
  MapLayout layout =
      result.mesh_raster ? inspect_raster(*result.mesh_raster) : inspect_vector(result.mesh_features->source);
  result.grid = layout.grid;
  result.georeference = layout.georeference;
  if (!layout.georeference && !is_raster) refuse_without_crs(source);
  if (!layout.georeference)
    warn_without_crs(source, "its coordinates are taken as " + source.units.length, result);
  constexpr double widest = 2000; // At its edge the scale is then 1.2% too large.
  const auto& [x, y] = layout.grid.axes;
  if (layout.is_reprojected && mesh.find("x") == nullptr &&
      !((x.high - x.low) * source.units.km().value_or(1) < widest))
    throw InputError(source.where,
                     fmt::format("this {} is over the limit of {} km from west to east for one flat mesh; {}",
                                 is_raster ? "raster" : "file", widest,
                                 is_raster ? "crop it, or take the mesh from borders with the key 'vector'"
                                           : "choose some features with the key 'rows'"));
  if (!is_raster && !(x.low < x.high && y.low < y.high))
    throw InputError(source.where, "these features have no extent; the key 'buffer' gives points an area");
  return layout;
}

void place_maps(const std::optional<MapLayout>& mesh_layout, Case& result) {
  MapPlacer placer(mesh_layout, result);
  std::vector<VectorSource> vectors(result.rasters.size());
  for (std::size_t k = 0; k < result.rasters.size(); ++k) {
    RasterData& data = result.rasters[k];
    if (data.features) vectors[k] = data.features->source;
    placer.look_at(data, data.features ? static_cast<MapSource&>(vectors[k]) : data.source);
  }
  placer.settle_unplaced();
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    if (!result.rasters[k].features) continue;
    result.rasters[k].features = features_on_mesh(vectors[k], result);
    if (result.mesh_features && result.mesh_features->source.name == vectors[k].name)
      result.mesh_features = result.rasters[k].features;
  }
  if (result.mesh_features && result.mesh_features->count == 0)
    result.mesh_features = features_on_mesh(result.mesh_features->source, result);
  if (result.mesh_features && !result.mesh_features->outline.points.empty())
    throw InputError(result.mesh_features->source.where,
                     "points cover no land for a mesh; the key 'buffer' in their entry gives them an area");
}

} // namespace epifront
