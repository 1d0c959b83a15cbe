#include "inputs/data/arrival_table.hpp"

#include "inputs/data/table_times.hpp"
#include "text/missing_values.hpp"
#include "text/spelling.hpp"

#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

std::optional<std::size_t> first_found(const DataTable& table, std::initializer_list<const char*> names) {
  for (const char* name : names)
    if (const std::optional<std::size_t> index = table.find(name)) return index;
  return std::nullopt;
}

std::size_t column_of_arrivals(const DataTable& table, const std::vector<std::size_t>& coordinates) {
  if (const Value* named = table.entry().find("time_column")) return table.named_column(*named);
  std::vector<std::size_t> left = table.free_columns();
  std::erase_if(left, [&](std::size_t index) { return std::ranges::count(coordinates, index) > 0; });
  std::vector<std::size_t> likely;
  std::ranges::copy_if(left, std::back_inserter(likely), [&](std::size_t index) {
    const std::string name = folded_name(table.heading(index));
    const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
    return name == "t" || Units{Units::time_named(name)}.days() ||
           std::ranges::any_of(std::array{"arriv", "reached", "date", "time", "day"}, has);
  });
  if (likely.size() == 1 || left.size() == 1) return likely.empty() ? left[0] : likely[0];
  throw InputError(table.entry()["series"].where,
                   "say which column of " + table.file_name() +
                       " has the times of arrival, with the key 'time_column'");
}

void read_points(const DataTable& table, const std::vector<std::size_t>& coordinates,
                 std::span<Record> records) {
  for (std::size_t axis = 0; axis < coordinates.size(); ++axis) {
    const Column cells = table.column(coordinates[axis]);
    const std::vector<double> numbers = table.numbers(cells);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (!std::isfinite(numbers[k]))
        throw table.error_at(cells[k], "'" + cells[k].text +
                                           "' is no coordinate; write a plain number, or delete the row");
      records[k].point[axis] = numbers[k];
    }
  }
}

} // namespace

ObservedTable read_arrivals(const Location& file, const Value& observation, const Clock& clock,
                            std::vector<std::string>& warnings) {
  Value entry = observation;
  entry.key = "arrivals";
  entry.set("series", observation["arrivals"]);
  DataTable table(file, entry);
  const auto longitude = first_found(table, {"lon", "longitude", "long", "lng"});
  const auto latitude = first_found(table, {"lat", "latitude"});
  ObservedTable result{.records = {}, .is_in_degrees = longitude && latitude};
  std::vector<std::size_t> coordinates;
  for (const auto index :
       result.is_in_degrees ? std::array{longitude, latitude} : std::array{table.find("x"), table.find("y")})
    if (index) coordinates.push_back(*index);
  if (!result.is_in_degrees && !table.find("x"))
    throw InputError(
        file, "arrivals need a header with the columns x and y, or lon and lat, and one of times or dates");
  result.axes = static_cast<int>(coordinates.size());
  const std::size_t time_index = column_of_arrivals(table, coordinates);
  entry.set("time_column", Value::scalar(table.heading(time_index), entry["series"].where));
  table.drop_footer(coordinates[0], warnings);
  table.check_widths();
  const Column all_times = table.column(time_index);
  if (std::ranges::all_of(all_times, is_mark_of_a_hole, &Cell::text))
    throw table.error_at(all_times[0], "no row has a time of arrival");
  const std::size_t missing = table.drop_rows(time_index, is_mark_of_a_hole);

  const RunSpan run{.clock = clock};
  const TableTimes times = read_times(table, find_time_columns(table, run), run, warnings);
  const Column cells = table.column(time_index);
  const auto names = first_found(table, {"name", "village", "place", "site", "town"});
  const Column labels = names ? table.column(*names) : Column(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const RowTime& time = times.rows[k];
    if (std::isnan(time.t))
      throw table.error_at(cells[k], time.fault.empty() ? "the calendar has no such day" : time.fault);
    const double t = time.t + time.length / 2;
    result.records.push_back({.t = t, .value = t, .where = table.locate(cells[k]), .label = labels[k].text});
  }
  read_points(table, coordinates, result.records);
  result.records.insert(result.records.end(), missing, {.value = NAN, .where = file});
  return result;
}

} // namespace epifront
