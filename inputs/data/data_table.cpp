#include "inputs/data/data_table.hpp"

#include "inputs/data/time_cells.hpp"
#include "text/calendar.hpp"
#include "text/limits.hpp"
#include "text/row_choice.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

std::vector<std::string> texts_of(const std::vector<Cell>& cells) {
  std::vector<std::string> texts(cells.size());
  std::ranges::transform(cells, texts.begin(), &Cell::text);
  return texts;
}

bool is_month_name(const Cell& cell) {
  return read_month_name(cell.text).has_value();
}

bool is_all_words(const CsvRow& row) {
  return std::ranges::none_of(row, is_datum);
}

/// Without what R puts before a number, and the World Bank after it: X2019, 2019 [YR2019].
Cell bare_heading(Cell cell) {
  if (cell.text.size() > 1 && cell.text[0] == 'X' && is_year(cell.text.substr(1))) cell.text.erase(0, 1);
  if (const std::size_t bracket = cell.text.find(" [YR"); bracket != std::string::npos)
    cell.text.erase(bracket);
  return cell;
}

bool names_a_time(const Cell& heading) {
  const Cell cell = bare_heading(heading);
  return is_year(cell.text) || read_year_and_number(cell.text) || is_month_name(cell) ||
         read_month_and_number(cell.text) ||
         (is_datum(cell) && (!is_number(cell) || is_compact_date(cell.text)));
}

bool has_heading_of_years(const CsvRow& row) {
  return std::ranges::any_of(row,
                             [](const Cell& cell) { return part_in_heading(cell.text) == DatePart::year; });
}

/// What a header such as "year, 1, 2, ..., 12" counts, or empty if it is no such header.
std::string counted_part(const CsvRow& row) {
  std::int64_t count = 0;
  for (const Cell& cell : row)
    if (is_datum(cell) && read_whole(cell.text) != ++count) return "";
  if (!has_heading_of_years(row)) return "";
  return count == months_in_a_year ? "month" : count == 31 ? "day" : count == 52 || count == 53 ? "week" : "";
}

/// As in "month, 2023, 2024". A row of data would have a value or start with its time.
bool is_header_with_times(const CsvRow& row) {
  if (!counted_part(row).empty()) return true;
  const auto times = std::ranges::count_if(row, names_a_time);
  const bool has_only_years = std::ranges::count_if(row, is_year, &Cell::text) == times;
  return times > 0 && times < std::ssize(row) && (!names_a_time(row[0]) || (times > 1 && has_only_years)) &&
         std::ranges::all_of(row, [](const Cell& cell) { return !is_datum(cell) || names_a_time(cell); });
}

} // namespace

DataTable::DataTable(const Location& file, const Value& entry) : csv_(file), entry_(entry) {
  if (!take_named_header()) find_header();
  // The header stands again where two files were joined.
  std::erase_if(csv_.rows, [&](const CsvRow& row) { return texts_of(row) == texts_of(header_); });
  if (csv_.rows.empty())
    throw InputError(entry_["series"].where, file_name() + " has no rows with a time and a value");
  choose_rows();
  if (entry_.find("column") == nullptr && !find(entry_.key)) gather_wide_columns();
}

/// Takes the first row that has a column which the entry names. Titles stand above it.
bool DataTable::take_named_header() {
  std::vector<CsvRow>& rows = csv_.rows;
  const Value* column = entry_.find("column");
  if (column == nullptr && entry_["rows"].items.empty()) return false;
  const std::string& name = column != nullptr ? column->text : entry_["rows"].items[0].key;
  auto data = std::ranges::find_if(
      rows, [&](const CsvRow& row) { return row.size() > 1 && find_name(texts_of(row), name); });
  if (data == rows.end()) return false;
  header_ = *data++;
  if (data != rows.end() && is_all_words(*data) && std::ranges::none_of(*data, names_a_time) &&
      entry_["rows"].items.empty())
    units_ = *data++;
  rows.erase(rows.begin(), data);
  return true;
}

/// The last full row of words above the data, unless the first row that looks like data is a wider header.
void DataTable::find_header() {
  std::vector<CsvRow>& rows = csv_.rows;
  auto data = std::ranges::find_if(rows, is_data_row);
  if (data == rows.end()) // No time can be read, and the error should show one.
    data = std::ranges::find_if(rows, [](const CsvRow& row) { return row.size() > 1 && !is_all_words(row); });
  for (auto row = rows.begin(); row != data; ++row) {
    const bool is_lone_year = row + 1 == data && row->size() > header_.size() && is_header_with_times(*row) &&
                              is_year(row->back().text);
    const bool has_units = row + 1 == data && has_heading_of_years(header_) &&
                           header_[0].offset == row[-1][0].offset && row->size() <= header_.size() &&
                           !has_heading_of_years(*row) && !find_name(texts_of(*row), "t");
    if (has_units && is_all_words(*row) && (row->front().text.empty() || row->size() > 2))
      units_ = *row;
    else if (row->size() > 1 && (is_all_words(*row) || is_lone_year))
      header_ = *row;
  }
  if (data != rows.end() && data->size() > header_.size() && is_header_with_times(*data)) header_ = *data++;
  while (data != rows.begin() && data != rows.end() && !header_.empty() &&
         data[-1][0].offset > header_[0].offset && (!is_all_words(data[-1]) || names_a_time(data[-1][0])))
    --data; // A first row with a fault in it is data all the same.
  rows.erase(rows.begin(), data);
}

void DataTable::choose_rows() {
  std::vector<CsvRow>& rows = csv_.rows;
  const std::vector<bool> is_kept = chosen_rows(
      entry_["rows"], rows.size(), [&](const Value& name) { return texts_of(column(named_column(name))); },
      file_name());
  std::vector<CsvRow> kept;
  for (std::size_t k = 0; k < rows.size(); ++k)
    if (is_kept[k]) kept.push_back(std::move(rows[k]));
  rows = std::move(kept);
}

void DataTable::gather_wide_columns() {
  std::vector<std::size_t> timed;
  std::vector<std::size_t> others;
  CsvRow times;
  const std::string counted = counted_part(header_);
  for (std::size_t index = 0; index < header_.size(); ++index) {
    const bool is_timed = counted.empty() ? names_a_time(header_[index]) : is_datum(header_[index]);
    (is_timed ? timed : others).push_back(index);
    if (is_timed) times.push_back(bare_heading(header_[index]));
  }
  if (timed.size() < 2) return;
  while (csv_.rows.size() > 1 && csv_.rows.back().size() <= timed[0]) // Notes, or rows without a value.
    csv_.rows.pop_back();
  check_widths();
  if (csv_.rows.size() * timed.size() * (others.size() + 2) > limits::table_cells)
    throw error_at(header_[timed[0]],
                   fmt::format("with a row for each of these columns, the table is over the limit "
                               "of {} cells; choose some with the key 'rows'",
                               limits::table_cells));
  const auto cell_of = [](const CsvRow& row, std::size_t index) {
    return index < row.size() ? row[index] : Cell{"", row.back().offset};
  };
  const auto with_others = [&](const CsvRow& row, const Cell& time, const Cell& value) {
    CsvRow longer{time, value};
    for (const std::size_t index : others)
      longer.push_back(cell_of(row, index));
    return longer;
  };
  std::vector<CsvRow> rows;
  for (const CsvRow& row : csv_.rows)
    for (std::size_t k = 0; k < timed.size(); ++k)
      rows.push_back(with_others(row, times[k], cell_of(row, timed[k])));
  csv_.rows = std::move(rows);
  const std::string kind = !counted.empty()          ? counted
                           : is_year(times[0].text)  ? "year"
                           : is_month_name(times[0]) ? "month"
                                                     : "period";
  header_ = with_others(header_, {kind, times[0].offset}, {"", times[0].offset});
  gathered_ = 1;
}

std::vector<std::string> DataTable::headings() const {
  return texts_of(header_);
}

std::string DataTable::heading(std::size_t index) const {
  return index < header_.size() ? header_[index].text : "";
}

std::string DataTable::unit(std::size_t index) const {
  if (index < units_.size()) return units_[index].text;
  const std::string text = heading(index);
  const std::size_t bracket = text.find_last_of("([");
  const bool has_brackets = bracket != std::string::npos && (text.ends_with(')') || text.ends_with(']'));
  return has_brackets ? text.substr(bracket + 1, text.size() - bracket - 2) : "";
}

std::optional<std::size_t> DataTable::find(const std::string& name) const {
  return name.empty() ? std::nullopt : find_name(headings(), name);
}

std::size_t DataTable::named_column(const Value& name) const {
  const std::vector<std::string> names = headings();
  const std::optional<std::size_t> index = find_name(names, name.text);
  if (!index)
    throw InputError(name.where,
                     fmt::format("{} has no column '{}'{}", file_name(), name.text,
                                 names.empty() ? ": it has no header" : suggestion(name.text, names)));
  if (std::ranges::count(names, names[*index]) > 1)
    throw error_at(header_[*index], "two columns have this name");
  return *index;
}

std::vector<std::size_t> DataTable::free_columns() const {
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < width(); ++index) {
    // An unnamed first column holds the row numbers of R or pandas.
    const bool has_row_numbers = index == 0 && header_.size() > 2 && header_[0].text.empty();
    const bool is_empty = heading(index).empty() && index != gathered_ &&
                          (index >= csv_.rows[0].size() || csv_.rows[0][index].text.empty());
    const bool chooses_rows =
        std::ranges::any_of(entry_["rows"].items, [&](const Value& item) { return find(item.key) == index; });
    if (!has_row_numbers && !is_empty && !chooses_rows) indices.push_back(index);
  }
  return indices;
}

void DataTable::drop_footer(std::size_t time_index, std::vector<std::string>& warnings) {
  std::vector<CsvRow>& rows = csv_.rows;
  const auto is_note = [&](const CsvRow& row) {
    if (row.size() <= time_index) return is_all_words(row);
    const std::size_t first_digit = row[time_index].text.find_first_of("0123456789");
    return !is_datum(row[time_index]) && !names_a_time(row[time_index]) &&
           (row.size() == 1 ? first_digit != 0 : first_digit == std::string::npos);
  };
  std::optional<std::size_t> last_noted; // A row of a wide table has become several.
  for (; rows.size() > 1 && is_note(rows.back()); rows.pop_back())
    if (const Cell& cell = rows.back()[gathered_ ? time_index : 0];
        std::exchange(last_noted, cell.offset) != cell.offset)
      warnings.push_back(diagnostic(locate(cell), "warning",
                                    "this row has no time, and is taken as a note under the table"));
}

void DataTable::check_widths() const {
  for (const CsvRow& row : csv_.rows)
    if (row.size() > (header_.empty() ? csv_.rows[0].size() : header_.size()))
      throw error_at(row.back(), "this row has more cells than the header; a decimal comma needs quotes, "
                                 "or semicolons between the cells");
}

std::size_t DataTable::drop_rows(std::size_t index,
                                 const std::function<bool(const std::string&)>& is_dropped) {
  return std::erase_if(
      csv_.rows, [&](const CsvRow& row) { return is_dropped(index < row.size() ? row[index].text : ""); });
}

Column DataTable::column(std::size_t index) const {
  Column cells;
  for (const CsvRow& row : csv_.rows)
    cells.push_back(index < row.size() ? row[index] : Cell{"", row.back().offset});
  return cells;
}

/// One decimal sign must fit the whole column. Where both do and give different numbers, other cells or the
/// separator decide.
char DataTable::decimal_sign(const Column& cells) const {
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
  throw error_at(*unclear,
                 fmt::format("'{}' may have a decimal sign or a separator of thousands; say which with "
                             "'decimal: point' or 'decimal: comma' in the entry for '{}'",
                             unclear->text, entry_.key));
}

std::vector<double> DataTable::numbers(const Column& cells) const {
  const char decimal = decimal_sign(cells);
  std::vector<double> values;
  for (const Cell& cell : cells) {
    values.push_back(read_number(cell.text, decimal).value_or(NAN));
    if (std::isnan(values.back()) && is_number(cell))
      throw error_at(cell, fmt::format("'{}' is not a number with the decimal {} of this column", cell.text,
                                       decimal == '.' ? "point" : "comma"));
  }
  return values;
}

} // namespace epifront
