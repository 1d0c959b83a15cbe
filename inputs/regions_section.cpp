// The key `output.regions`.
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "text/limits.hpp"
#include "text/unicode.hpp"

#include <fmt/format.h>
#include <map>

namespace epifront {
namespace {

/// Those whose box meets the grid.
bool reaches_grid(const Feature& feature, const Grid& grid) {
  std::vector<Point> points = feature.figure.points;
  for (const std::vector<Point>& ring : feature.figure.rings)
    points.insert(points.end(), ring.begin(), ring.end());
  for (int axis = 0; axis < 2; ++axis) {
    const auto [low, high] = std::ranges::minmax(points, {}, [&](Point point) { return point[axis]; });
    if (high[axis] < grid.axes[axis].low || low[axis] > grid.axes[axis].high) return false;
  }
  return true;
}

/// Features of the same name are one region. They come in the order of the file.
std::vector<Region> regions_of(const Features& all, const Value& item, Case& result) {
  std::vector<std::string> labels;
  std::map<std::string, std::vector<const Feature*>> members;
  for (const Feature& feature : all.features) {
    if (!reaches_grid(feature, result.grid)) continue;
    if (!members.contains(feature.label)) labels.push_back(feature.label);
    members[feature.label].push_back(&feature);
  }
  if (labels.empty())
    throw InputError(item.where, "no feature of " + all.source.path.string() + " lies on the mesh");
  const auto shared =
      std::ranges::find_if(labels, [&](const std::string& label) { return members[label].size() > 1; });
  if (shared != labels.end() && labels.size() > 1 && all.source.label.is_null() &&
      all.has_values == !all.source.field.is_null())
    result.warnings.push_back(
        diagnostic(item.where, "warning",
                   fmt::format("several features have the name '{0}' in the column {1}, and are one region; "
                               "'label: {1}' confirms that{2}",
                               *shared, all.label_column,
                               all.distinct_column.empty()
                                   ? ""
                                   : ", and 'label: " + all.distinct_column + "' keeps them all apart")));
  std::vector<Region> regions;
  regions.reserve(labels.size());
  for (const std::string& label : labels)
    regions.push_back(
        {label, {0, item.where}, std::make_shared<const Figure>(union_of(members[label])), nullptr});
  return regions;
}

/// Whether the entry is one place, by its own rows, and not by what happens to lie on this mesh.
bool is_one_place(const Features& all) {
  return all.count == all.features.size() && std::ranges::all_of(all.features, [&](const Feature& feature) {
           return feature.label == all.features[0].label;
         });
}

} // namespace

void read_regions(const Value& document, Case& result) {
  const Value& section = document["output"]["regions"];
  if (section.is_null()) return;
  if (result.grid.dimension == 0)
    throw InputError(section.key_where, "'regions' needs a mesh, and this case has none");
  std::vector<Region>& regions = result.output.regions;
  std::set<std::string> taken;
  for (const Value& item : section.items)
    taken.insert(item.key);
  for (const Value& item : section.is_scalar() ? std::vector{section} : section.items) {
    const auto entry = std::ranges::find(result.rasters, trimmed(item.text), &RasterData::name);
    if (entry == result.rasters.end() || !entry->features) {
      if (section.is_scalar())
        throw InputError(
            item.where,
            "this is no vector entry of data; give an expression a name, as in `regions: {west: x < 10}`");
      regions.push_back({item.key, parse_formula(result.model, item), nullptr, nullptr});
      continue;
    }
    std::vector<Region> found = regions_of(*entry->features, item, result);
    const bool takes_key = !section.is_scalar() && is_one_place(*entry->features);
    const bool has_clash = std::ranges::any_of(
        found, [&](const Region& region) { return region.name != item.key && taken.contains(region.name); });
    for (Region& region : found) {
      region.name = takes_key ? item.key : has_clash ? item.key + "." + region.name : region.name;
      if (!takes_key) region.among = entry->features;
      taken.insert(region.name);
      regions.push_back(std::move(region));
    }
  }
  if (regions.size() > limits::regions)
    throw InputError(section.key_where, fmt::format("this gives {} regions, over the limit of {}",
                                                    regions.size(), limits::regions));
}

} // namespace epifront
