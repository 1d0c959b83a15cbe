// The section `data`.
#include "inputs/data/dated_raster.hpp"
#include "inputs/data/series_reader.hpp"
#include "inputs/sections.hpp"
#include "models/parser.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <map>

namespace epifront {
namespace {

/// For each kind of entry, the key that names its file comes first.
const std::vector<std::vector<std::string>> keys_of_kinds{
    {"raster", "band", "variable", "select", "crs", "resample", "fill", "missing", "interpolate", "repeat"},
    {"vector", "layer", "rows", "field", "label", "decimal", "buffer", "crs", "resample", "fill", "missing"},
    {"series", "column", "rows", "time_column", "time_format", "dates", "decimal", "missing", "gaps",
     "interpolate", "repeat"}};

void check_keys(const Value& entry) {
  const auto is_its_kind = [&](const std::vector<std::string>& keys) {
    return entry.find(keys[0]) != nullptr;
  };
  if (std::ranges::count_if(keys_of_kinds, is_its_kind) != 1)
    throw InputError(entry.key_where,
                     "'" + entry.key + "' needs either 'raster' or 'series', or else 'vector'");
  for (const Value& item : entry.items) {
    std::vector<std::string> owners;
    for (const std::vector<std::string>& keys : keys_of_kinds)
      if (std::ranges::count(keys, item.key) > 0) owners.push_back(keys[0]);
    if (std::ranges::none_of(owners, [&](const std::string& owner) { return entry.find(owner) != nullptr; }))
      throw InputError(item.key_where,
                       fmt::format("'{}' is a key of a {}", item.key, joined(owners, " or a ")));
  }
}

MapSource read_map_source(Value& entry, Value& file, const Units& units) {
  using enum Resampling;
  const std::map<std::string, Resampling> ways{
      {"", average}, {"average", average}, {"bilinear", bilinear}, {"nearest", nearest},
      {"sum", sum},  {"density", density}, {"mode", mode}};
  MapSource source{.name = entry.key,
                   .path = {},
                   .where = file.where,
                   .crs = entry["crs"].text,
                   .resample = ways.at(entry["resample"].text),
                   .missing = read_missing(entry),
                   .units = units};
  if (!file.is_scalar() && file.items.empty()) throw InputError(file.key_where, "this names no file");
  if (file.is_scalar()) source.path = take_path(file);
  for (Value& item : file.items)
    take_path(item);
  if (const Value* fill = entry.find("fill")) source.fill = constant_value(*fill);
  return source;
}

} // namespace

std::filesystem::path take_path(Value& scalar) {
  std::filesystem::path path = resolve_path(scalar.text, scalar.where);
  std::error_code ignored;
  scalar.text = std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored).string();
  return path;
}

RasterSource read_raster_source(Value& entry, const Units& units) {
  RasterSource source{read_map_source(entry, *entry.find("raster"), units)};
  source.variable = entry["variable"].text;
  source.select = entry["select"];
  if (const Value* band = entry.find("band")) {
    constexpr double highest_band = 1e6;
    const double number = constant_value(*band);
    if (number < 1 || number > highest_band || number != std::floor(number))
      throw InputError(band->where, "bands are counted 1, 2, ...");
    source.band = static_cast<int>(number);
    source.band_where = band->where;
  }
  return source;
}

VectorSource read_vector_source(Value& entry, const Units& units) {
  VectorSource source{read_map_source(entry, *entry.find("vector"), units)};
  if (source.resample == Resampling::nearest || source.resample == Resampling::bilinear)
    throw InputError(entry["resample"].where, "features are resampled by average, mode, sum or density");
  source.layer = entry["layer"];
  source.rows = entry["rows"];
  source.field = entry["field"];
  source.label = entry["label"];
  if (const Value* decimal = entry.find("decimal")) source.decimal = decimal->text == "comma" ? ',' : '.';
  if (const Value* buffer = entry.find("buffer")) source.buffer = positive_value(*buffer);
  return source;
}

std::vector<std::pair<Value, Expr>> read_data(Value& document, const FileReader& read, Case& result) {
  std::vector<std::pair<Value, Expr>> names;
  Value* section = document.find("data");
  if (section == nullptr) return names;
  const RunSpan run{result.start, result.end.value_or(result.start), result.clock};
  // All tables come first. They are read collectively, and a map may fail on one rank alone.
  for (Value& entry : section->items) {
    check_keys(entry);
    Value* file = entry.find("series");
    if (file == nullptr) continue;
    const Location text = read_source(read, take_path(*file), file->where);
    if (is_observed(document, entry.key)) {
      result.observed[entry.key] =
          std::make_shared<const ObservedTable>(read_observed(text, entry, run, result.warnings));
      continue;
    }
    names.emplace_back(entry, Symbol::series(result.series.size()));
    result.series.push_back(read_series(text, entry, run, result.warnings));
  }
  for (Value& entry : section->items) {
    if (entry.find("series") != nullptr) continue;
    Expr meaning = Symbol::field(result.rasters.size());
    RasterData data{.name = entry.key};
    if (entry.find("vector") != nullptr) {
      data.features =
          std::make_shared<const Features>(Features{.source = read_vector_source(entry, result.model.units)});
    } else {
      data.source = read_raster_source(entry, result.model.units);
      read_raster_times(entry, run, data, result);
      if (data.timetable) meaning = Symbol::dated_field(*data.timetable);
    }
    names.emplace_back(entry, meaning);
    result.rasters.push_back(std::move(data));
  }
  return names;
}

} // namespace epifront
