#include "studies/data_description.hpp"

#include "text/calendar.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::string range_text(double lowest, double highest, const std::string& unit) {
  return fmt::format("values from {:.6g} to {:.6g}{}", lowest, highest,
                     unit.empty() ? ", with no unit given" : " " + unit);
}

void describe_series(const Series& series, const Case& problem, TextRows& rows) {
  std::span<const Series::Row> own = series.rows;
  const bool is_closed = series.repeats && own.size() > 1 && own.back().offset == own.front().offset;
  if (is_closed) own = own.first(own.size() - 1);
  rows.push_back({"series", fmt::format("{}: t from {:.6g} to {:.6g}{}", series.name, series.rows.front().t,
                                        series.rows.back().t, series.repeats ? ", repeating" : "")});
  rows.push_back({"", "  " + series.reading});
  const auto [lowest, highest] = std::ranges::minmax(own, {}, &Series::Row::value);
  double total = 0;
  for (const Series::Row& row : own)
    total += row.value;
  const std::string dates =
      problem.clock.date ? fmt::format(" from {} to {}", date_text(problem.clock.day_of(own.front().t)),
                                       date_text(problem.clock.day_of(own.back().t)))
                         : "";
  rows.push_back({"", fmt::format("  {} rows{}; {}; total {:.7g}", own.size(), dates,
                                  range_text(lowest.value, highest.value, series.unit), total)});
}

std::string features_text(const Features& all) {
  constexpr std::size_t most_named = 6;
  std::vector<std::string> labels;
  for (const Feature& feature : all.features)
    if (labels.size() < most_named) labels.push_back(feature.label);
  return fmt::format("{} of {} {} near the mesh{}{}", all.features.size(), all.count,
                     all.outline.points.empty() ? "polygons" : "points",
                     all.label_column.empty() || labels.empty()
                         ? ""
                         : fmt::format(", named by {}: {}", all.label_column, joined(labels)),
                     !all.label_column.empty() && all.features.size() > most_named ? ", ..." : "");
}

std::optional<double> count_in_file(const RasterData& data) {
  if (!data.features) return data.timetable ? std::nullopt : total_of_file(data.source);
  if (data.features->features.size() < data.features->count) return std::nullopt;
  double total = 0;
  for (const Feature& feature : data.features->features)
    total += std::isnan(feature.value) ? data.map().fill.value_or(0) : feature.value;
  return total;
}

std::string figures_text(const RasterData& data, const MapFigures& figures, const Domain& domain,
                         const Units& units) {
  const Resampling resampling = data.map().resample;
  const std::string each = resampling == Resampling::sum       ? "in a cell"
                           : resampling == Resampling::density ? "per " + units.area()
                                                               : "";
  const std::string& unit = data.facts.unit;
  const double total = total_count(figures, resampling, domain);
  const bool are_shares = data.features && !data.features->has_values && !keeps_total(resampling);
  if (are_shares)
    return fmt::format("shares from {:.6g} to {:.6g}; total {:.7g} {} in the domain", figures.lowest,
                       figures.highest, total, units.area());
  const std::string range = range_text(figures.lowest, figures.highest,
                                       unit.empty() || each.empty() ? unit + each : unit + " " + each);
  const std::string over = data.timetable ? ", as a mean over the times that the run reads" : "";
  if (!keeps_total(resampling))
    return fmt::format("{}; mean {:.6g}; total {:.7g} as an integral over {}{}", range, figures.mean, total,
                       units.area(), over);
  const std::optional<double> whole = count_in_file(data);
  return fmt::format("{}; total {:.7g} in the domain{}{}", range, total,
                     whole ? fmt::format(", of {:.7g} in the file", *whole) : "", over);
}

} // namespace

TextRows data_description(const Case& problem, const Landscape* landscape) {
  TextRows rows;
  for (std::size_t k = 0; k < problem.rasters.size(); ++k) {
    const RasterData& data = problem.rasters[k];
    const std::string part =
        data.features ? (data.features->has_values ? data.features->source.field.text : "")
        : data.facts.variable.empty() && data.source.band ? fmt::format("band {}", *data.source.band)
                                                          : data.facts.variable;
    rows.push_back(
        {data.features ? "vector" : "raster",
         fmt::format("{}: {}{}", data.name, part.empty() ? "" : part + " of ", data.map().path.string())});
    if (data.features) rows.push_back({"", "  " + features_text(*data.features)});
    if (data.timetable) {
      const Series& timetable = problem.series[*data.timetable];
      rows.push_back({"", fmt::format("  {}{}", timetable.reading, timetable.repeats ? ", repeating" : "")});
    } else if (data.only_date) {
      rows.push_back({"", "  one time, " + date_text(*data.only_date) + ", which stands for the whole run"});
    }
    if (landscape != nullptr)
      rows.push_back(
          {"", "  " + figures_text(data, landscape->figures[k], landscape->domain, problem.model.units)});
  }
  for (const Series& series : problem.series)
    if (!series.counts_slices) describe_series(series, problem, rows);
  if (const std::size_t count = problem.output.regions.size(); count > 0)
    rows.push_back({"regions", fmt::format("{}, from {} to {}", count, problem.output.regions.front().name,
                                           problem.output.regions.back().name)});
  return rows;
}

} // namespace epifront
