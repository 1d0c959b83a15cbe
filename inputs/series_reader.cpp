#include "inputs/series_reader.hpp"

#include "text/csv.hpp"
#include "text/dates.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

using Column = std::vector<Cell>;

bool is_number(const Cell& cell) {
  return read_number(cell.text, '.') || read_number(cell.text, ',');
}

bool is_datum(const Cell& cell) {
  return is_number(cell) || read_date(cell.text).is_date();
}

/// Letter case, and spaces for underscores, do not tell names apart.
std::string folded(const std::string& name) {
  std::u32string characters = to_code_points(lower_case(trimmed(name)));
  for (char32_t& c : characters)
    c = is_space(c) || c == U'-' ? U'_' : c >= U'À' && c <= U'Þ' ? c + (U'à' - U'À') : c;
  return to_utf8(characters);
}

class SeriesReader {
public:
  SeriesReader(const Location& file, const Value& entry, std::optional<double> date)
      : csv_(file), entry_(entry), date_(date) {}

  std::vector<Series::Row> read(std::vector<std::string>& warnings) {
    find_header();
    const std::size_t time_index = time_column();
    const std::size_t value_index = value_column(time_index);
    drop_footer(time_index, warnings);
    const Column time_cells = column(time_index);
    const Column value_cells = column(value_index);
    const std::vector<double> times = read_times(time_cells, time_index);
    const std::vector<double> values = read_numbers(value_cells);
    std::vector<Series::Row> rows;
    for (std::size_t k = 0; k < times.size(); ++k)
      rows.push_back({times[k], values[k], value_cells[k].offset});
    std::ranges::stable_sort(rows, {}, &Series::Row::t);
    if (const auto twice = std::ranges::adjacent_find(rows, {}, &Series::Row::t); twice != rows.end())
      throw InputError({csv_.source, twice[1].offset},
                       "this time is already given at " + Location{csv_.source, twice->offset}.label());
    return rows;
  }

private:
  [[nodiscard]] InputError error_at(const Cell& cell, const std::string& cause) const {
    return {csv_.locate(cell), cause};
  }

  [[nodiscard]] static std::optional<std::size_t> find_in(const CsvRow& row, const std::string& name) {
    auto found = std::ranges::find(row, name, &Cell::text);
    if (found == row.end())
      found = std::ranges::find(row, folded(name), [](const Cell& cell) { return folded(cell.text); });
    return found == row.end() ? std::nullopt : std::optional<std::size_t>(found - row.begin());
  }

  /// The header is the row that names the column, or else the last full one above the data. Titles stand
  /// above it.
  void find_header() {
    std::vector<CsvRow>& rows = csv_.rows;
    const auto is_header = [&](const CsvRow& row) {
      return row.size() > 1 && entry_.find("column") != nullptr && find_in(row, entry_["column"].text);
    };
    auto data = std::ranges::find_if(rows, is_header);
    if (data != rows.end()) {
      header_ = *data++;
      // A row of units may follow.
      if (data != rows.end() && std::ranges::none_of(*data, is_datum)) ++data;
    } else {
      data = std::ranges::find_if(
          rows, [](const CsvRow& row) { return std::ranges::count_if(row, is_datum) >= 2; });
      for (auto row = rows.begin(); row != data; ++row)
        if (row->size() > 1 && std::ranges::none_of(*row, is_datum)) header_ = *row;
      while (data != rows.begin() && data != rows.end() && data[-1].size() > 1 &&
             std::ranges::any_of(data[-1], is_datum) && !header_.empty() &&
             data[-1][0].offset > header_[0].offset)
        --data; // A first row with a fault in it is data all the same.
    }
    rows.erase(rows.begin(), data);
    if (rows.empty())
      throw InputError(entry_["series"].where, csv_.source->name + " has no rows with a time and a value");
  }

  [[nodiscard]] std::size_t named_column(const Value& name) const {
    const std::optional<std::size_t> index = find_in(header_, name.text);
    std::vector<std::string> names(header_.size());
    std::ranges::transform(header_, names.begin(), &Cell::text);
    if (!index)
      throw InputError(name.where,
                       fmt::format("{} has no column '{}'{}", csv_.source->name, name.text,
                                   names.empty() ? ": it has no header" : suggestion(name.text, names)));
    if (std::ranges::count(names, names[*index]) > 1)
      throw error_at(header_[*index], "two columns have this name");
    return *index;
  }

  [[nodiscard]] std::size_t first_filled_column() const {
    return std::ranges::find_if(csv_.rows[0], [](const Cell& cell) { return !cell.text.empty(); }) -
           csv_.rows[0].begin();
  }

  [[nodiscard]] std::size_t time_column() const {
    if (const Value* name = entry_.find("time_column")) return named_column(*name);
    std::vector<std::string> usual{"t", "time", "day", "days"};
    usual.insert(date_ ? usual.begin() : usual.end(), {"date", "datetime", "timestamp"});
    for (const std::string& name : usual)
      if (const auto index = find_in(header_, name)) return *index;
    // An unnamed first column holds the row numbers of R or pandas.
    const bool has_row_numbers = header_.size() > 2 && header_[0].text.empty();
    return has_row_numbers ? std::max<std::size_t>(1, first_filled_column()) : first_filled_column();
  }

  [[nodiscard]] std::size_t value_column(std::size_t time_index) const {
    if (const Value* name = entry_.find("column")) return named_column(*name);
    if (const auto index = find_in(header_, entry_.key)) return *index;
    const std::size_t first = first_filled_column();
    if (std::max(header_.size(), csv_.rows[0].size()) == first + 2)
      return time_index == first ? first + 1 : first;
    throw InputError(entry_["series"].where,
                     csv_.source->name + " has several columns; choose one with the key 'column'");
  }

  /// Totals and notes under the table, and the header again where two files were joined.
  void drop_footer(std::size_t time_index, std::vector<std::string>& warnings) {
    std::vector<CsvRow>& rows = csv_.rows;
    std::erase_if(rows, [&](const CsvRow& row) {
      return std::ranges::equal(row, header_, {}, &Cell::text, &Cell::text);
    });
    const auto is_note = [&](const CsvRow& row) {
      if (row.size() <= time_index) return std::ranges::none_of(row, is_datum);
      const std::string& text = row[time_index].text;
      return !is_datum(row[time_index]) &&
             (row.size() == 1 ? text.find_first_of("0123456789") != 0
                              : text.find_first_of("0123456789") == std::string::npos);
    };
    for (; rows.size() > 1 && is_note(rows.back()); rows.pop_back())
      warnings.push_back(diagnostic(csv_.locate(rows.back()[0]), "warning",
                                    "this row has no time, and is taken as a note under the table"));
  }

  [[nodiscard]] Column column(std::size_t index) const {
    Column cells;
    for (const CsvRow& row : csv_.rows) {
      if (row.size() > std::max(header_.size(), header_.empty() ? csv_.rows[0].size() : 0))
        throw error_at(row.back(), "this row has more cells than the header; a decimal comma needs quotes, "
                                   "or semicolons between the cells");
      if (index >= row.size() || row[index].text.empty())
        throw error_at(
            row[std::min(index, row.size() - 1)],
            fmt::format("column {} is empty in this row; fill it in, or delete the row", index + 1));
      cells.push_back(row[index]);
    }
    return cells;
  }

  /// One decimal sign must fit the whole column. Where both do and give different numbers, other cells or the
  /// separator decide.
  [[nodiscard]] char decimal_sign(const Column& cells) const {
    if (const Value* given = entry_.find("decimal")) return given->text == "comma" ? ',' : '.';
    const auto only_fits = [](const Cell& cell) {
      const bool point = read_number(cell.text, '.').has_value();
      return point == read_number(cell.text, ',').has_value() ? '\0' : point ? '.' : ',';
    };
    for (const Cell& cell : cells)
      if (const char sign = only_fits(cell)) return sign;
    const auto unclear = std::ranges::find_if(
        cells, [](const Cell& cell) { return read_number(cell.text, '.') != read_number(cell.text, ','); });
    if (unclear == cells.end()) return '.';
    for (const CsvRow& row : csv_.rows)
      for (const Cell& cell : row)
        if (const char sign = only_fits(cell)) return sign;
    const char written = unclear->text.find(',') != std::string::npos ? ',' : '.';
    if ((written == ',') == (csv_.separator == ';')) return written;
    throw error_at(
        *unclear,
        fmt::format(
            "'{}' may have a decimal sign or a separator of thousands; say which with 'decimal: point' or "
            "'decimal: comma' in the entry for '{}'",
            unclear->text, entry_.key));
  }

  [[nodiscard]] std::vector<double> read_numbers(const Column& cells) const {
    const char decimal = decimal_sign(cells);
    std::vector<double> numbers;
    for (const Cell& cell : cells) {
      const std::optional<double> number = read_number(cell.text, decimal);
      if (!number)
        throw error_at(cell, fmt::format("'{}' is not a number{}", cell.text,
                                         is_number(cell)
                                             ? std::string(" with the decimal ") +
                                                   (decimal == '.' ? "point" : "comma") + " of this column"
                                             : "; write a plain number, or delete the row"));
      numbers.push_back(*number);
    }
    return numbers;
  }

  [[nodiscard]] std::vector<double> read_dates(const Column& cells) const {
    std::vector<DateReadings> readings;
    for (const Cell& cell : cells) {
      if (!readings.emplace_back(read_date(cell.text)).is_date())
        throw error_at(cell, "'" + cell.text + "' is neither a day number nor a date, such as 2024-03-31");
    }
    const auto telling = std::ranges::find_if(
        readings, [](const DateReadings& each) { return !each.day_first || !each.month_first; });
    const auto unclear = std::ranges::find_if(
        readings, [](const DateReadings& each) { return each.day_first != each.month_first; });
    const Value* given = entry_.find("dates");
    if (given == nullptr && telling == readings.end() && unclear != readings.end())
      throw error_at(
          cells[unclear - readings.begin()],
          fmt::format("these dates may have the day or the month first; say which with 'dates: day-first' or "
                      "'dates: month-first' in the entry for '{}'",
                      entry_.key));
    const bool is_day_first =
        given != nullptr ? given->text == "day-first" : telling == readings.end() || telling->day_first;
    std::vector<double> days;
    for (const DateReadings& each : readings) {
      const std::optional<double> day = is_day_first ? each.day_first : each.month_first;
      if (!day)
        throw error_at(cells[days.size()],
                       fmt::format("this is no date with the {} first, as the others are read",
                                   is_day_first ? "day" : "month"));
      days.push_back(*day);
    }
    return days;
  }

  [[nodiscard]] std::vector<double> read_times(const Column& cells, std::size_t index) const {
    const bool is_called_date =
        index < header_.size() && folded(header_[index].text).find("date") != std::string::npos;
    const bool are_dates =
        read_date(cells[0].text).is_date() && (!is_number(cells[0]) || is_called_date || date_);
    std::vector<double> times = are_dates ? read_dates(cells) : read_numbers(cells);
    constexpr double lowest_serial_date = 20'000;
    const bool are_serials = !are_dates && is_called_date && std::ranges::min(times) > lowest_serial_date;
    if (!are_dates && !are_serials) return times;
    if (!date_)
      throw error_at(
          cells[0],
          "this series has dates, so the case needs the date of t = 0, as in `time: {date: 2024-01-01}`");
    for (double& t : times)
      t = days_between(*date_, are_serials ? from_spreadsheet_serial(t) : t);
    return times;
  }

  Csv csv_;
  const Value& entry_;
  std::optional<double> date_;
  CsvRow header_;
};

} // namespace

std::vector<Series::Row> read_series_rows(const Location& file, const Value& entry,
                                          std::optional<double> date, std::vector<std::string>& warnings) {
  return SeriesReader(file, entry, date).read(warnings);
}

} // namespace epifront
