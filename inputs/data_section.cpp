// The section `data`.
#include "inputs/sections.hpp"
#include "inputs/series_reader.hpp"
#include "models/parser.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

void check_keys(const Value& entry) {
  const bool is_raster = entry.find("raster") != nullptr;
  if (is_raster == (entry.find("series") != nullptr))
    throw InputError(entry.key_where, "'" + entry.key + "' needs either 'raster' or 'series'");
  const std::vector<std::string> for_rasters{"raster", "band", "variable", "crs", "resample", "fill"};
  for (const Value& item : entry.items)
    if ((std::ranges::count(for_rasters, item.key) > 0) != is_raster)
      throw InputError(item.key_where,
                       fmt::format("'{}' is a key of a {}", item.key, is_raster ? "series" : "raster"));
}

double widest_gap(const std::vector<Series::Row>& rows) {
  double widest = 0;
  for (std::size_t k = 1; k < rows.size(); ++k)
    widest = std::max(widest, rows[k].t - rows[k - 1].t);
  return widest;
}

void close_period(Series& series, const Value& repeat, Case& result) {
  constexpr double round_off = 1e-9;
  std::vector<Series::Row>& rows = series.rows;
  const double period = positive_value(repeat);
  const double gap = rows.front().t + period - rows.back().t;
  if (gap < -round_off * period)
    throw InputError(repeat.where, fmt::format("the rows of {} span {:.6g} days, which is more than this",
                                               series.source->name, period - gap));
  if (!series.is_stepped && gap > 2 * widest_gap(rows))
    result.warnings.push_back(diagnostic(repeat.where, "warning",
                                         fmt::format("the last {:.6g} days of each period have no rows; the "
                                                     "series runs straight from its last value to its first",
                                                     gap)));
  if (gap > round_off * period)
    rows.push_back({rows.front().t + period, rows.front().value, rows.front().offset});
  series.repeats = true;
}

void check_coverage(const Series& series, const Case& result) {
  const std::vector<Series::Row>& rows = series.rows;
  double last = rows.back().t;
  // Daily or monthly steps also cover the day or the month that the last row begins.
  if (const std::size_t n = rows.size(); series.is_stepped && n > 2) {
    const double gap = rows[n - 1].t - rows[n - 2].t;
    constexpr double widest_over_mean = 1.15;
    constexpr double last_over_widest = 0.85;
    const bool is_evenly_spaced =
        widest_gap(rows) < widest_over_mean * (last - rows.front().t) / static_cast<double>(n - 1) &&
        gap > last_over_widest * widest_gap(rows);
    if (is_evenly_spaced) last += widest_gap(rows);
  }
  const bool starts_late = rows.front().t > result.start;
  if (starts_late || last < result.end.value_or(result.start))
    throw InputError({series.source, (starts_late ? rows.front() : rows.back()).offset},
                     fmt::format("'{}' covers t = {:.6g} to {:.6g}, but the run goes from {:.6g} to {:.6g}; "
                                 "add rows, or give it 'repeat'",
                                 series.name, rows.front().t, last, result.start,
                                 result.end.value_or(result.start)));
}

/// The record must find the file from any folder.
std::filesystem::path take_path(Value& scalar) {
  std::filesystem::path path = resolve_path(scalar.text, scalar.where);
  std::error_code ignored;
  scalar.text = std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored).string();
  return path;
}

} // namespace

RasterSource read_raster_source(Value& entry) {
  Value& name = *entry.find("raster");
  RasterSource source{.path = take_path(name),
                      .where = name.where,
                      .band_where = entry["band"].where,
                      .variable = entry["variable"].text,
                      .crs = entry["crs"].text};
  if (const Value* band = entry.find("band")) {
    constexpr double highest_band = 1e6;
    const double number = constant_value(*band);
    if (number < 1 || number > highest_band || number != std::floor(number))
      throw InputError(band->where, "bands are counted 1, 2, ...");
    source.band = static_cast<int>(number);
  }
  if (const Value* resample = entry.find("resample")) source.resample = resample->text;
  return source;
}

std::vector<std::pair<Value, Expr>> read_data(Value& document, const FileReader& read, Case& result) {
  std::vector<std::pair<Value, Expr>> names;
  Value* section = document.find("data");
  if (section == nullptr) return names;
  for (Value& entry : section->items) {
    check_keys(entry);
    Value* file = entry.find("series");
    if (file == nullptr) {
      names.emplace_back(entry, Symbol::field(result.rasters.size()));
      result.rasters.push_back({entry.key, read_raster_source(entry), {}});
      if (const Value* fill = entry.find("fill")) result.rasters.back().fill = constant_value(*fill);
      continue;
    }
    names.emplace_back(entry, Symbol::series(result.series.size()));
    const Location start = read_source(read, take_path(*file), file->where);
    Series series{entry.key, start.source, read_series_rows(start, entry, result.date, result.warnings),
                  entry["interpolate"].text == "step"};
    if (const Value* repeat = entry.find("repeat"))
      close_period(series, *repeat, result);
    else
      check_coverage(series, result);
    result.series.push_back(std::move(series));
  }
  return names;
}

} // namespace epifront
