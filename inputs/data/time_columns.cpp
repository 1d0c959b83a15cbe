#include "inputs/data/time_columns.hpp"

#include "text/spelling.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

class ColumnFinder {
public:
  ColumnFinder(const DataTable& table, const RunSpan& run)
      : table_(table), run_(run), free_(table.free_columns()) {
    const Value* values = table.entry().find("column");
    std::erase(free_, values != nullptr ? table.named_column(*values) : table.gathered_column());
    if (values == nullptr && free_.size() > 2) std::erase(free_, table.find(table.entry().key));
  }

  TimeColumns find() {
    const Value& named = table_.entry()["time_column"];
    TimeColumns found{.year = with_part(DatePart::year),
                      .month = with_part(DatePart::month),
                      .hour = with_part(DatePart::hour),
                      .minute = with_part(DatePart::minute)};
    if (named.is_list() && named.items.size() > 1) return from_list(named);
    found.main =
        named.is_null() ? unnamed_main() : table_.named_column(named.is_list() ? named.items[0] : named);
    found.part = format_part() != DatePart::none ? format_part() : part_of(found.main);
    for (std::optional<std::size_t>* other : {&found.year, &found.month, &found.hour})
      if (*other == found.main) other->reset();
    return found;
  }

private:
  [[nodiscard]] DatePart format_part() const { return part_in_format(table_.entry()["time_format"].text); }

  [[nodiscard]] DatePart part_of(std::size_t index) const {
    const std::string heading = table_.heading(index);
    const bool is_millimetres = folded_name(heading) == "mm" && !table_.find("dd") && !table_.find("yyyy");
    return is_millimetres ? DatePart::none : part_in_heading(heading);
  }

  [[nodiscard]] Cell first_cell(std::size_t index) const { return table_.column(index).front(); }

  [[nodiscard]] std::optional<std::size_t> with_part(DatePart part) const {
    const auto found = std::ranges::find_if(free_, [&](std::size_t index) {
      return part_of(index) == part && (part != DatePart::year || is_year(first_cell(index).text));
    });
    return found == free_.end() ? std::nullopt : std::optional(*found);
  }

  [[nodiscard]] std::optional<std::size_t> first_named(const std::vector<std::string>& names) const {
    for (const std::string& name : names)
      if (const auto index = table_.find(name); index && std::ranges::count(free_, index) > 0) return index;
    return std::nullopt;
  }

  /// A count that stays this low is of pentads or weeks within the month.
  void refuse_parts_of_months(std::size_t index, const Value& list) const {
    constexpr int most_parts = 6;
    const Column cells = table_.column(index);
    if (std::ssize(cells) > most_parts && std::ranges::all_of(cells, [](const Cell& cell) {
          return read_whole(cell.text).value_or(0) <= most_parts;
        }))
      throw InputError(list.where, "'" + table_.heading(index) +
                                       "' does not seem to count the days of a month; write dates");
  }

  /// From the year down: a year, a month and a day, or a year and a part of it. An hour may follow.
  [[nodiscard]] TimeColumns from_list(const Value& list) const {
    std::vector<std::size_t> indices;
    for (const Value& name : list.items)
      indices.push_back(table_.named_column(name));
    std::ranges::stable_sort(indices, {}, [&](std::size_t index) {
      const bool are_all_known = std::ranges::none_of(
          list.items, [&](const Value& name) { return part_in_heading(name.text) == DatePart::none; });
      return are_all_known ? part_in_heading(table_.heading(index)) : DatePart::none;
    });
    TimeColumns found;
    constexpr std::size_t parts_of_a_date = 3;
    if (indices.size() > 2 &&
        (indices.size() > parts_of_a_date + 1 || part_of(indices.back()) == DatePart::minute)) {
      found.minute = indices.back();
      indices.pop_back();
    }
    if (indices.size() > parts_of_a_date || part_of(indices.back()) == DatePart::hour) {
      found.hour = indices.back();
      indices.pop_back();
    }
    found.main = indices.back();
    found.part = format_part() != DatePart::none ? format_part() : part_of(found.main);
    if (indices.size() == parts_of_a_date || part_of(indices[0]) == DatePart::month) {
      found.month = indices[indices.size() - std::min<std::size_t>(2, indices.size())];
      if (found.part == DatePart::none) refuse_parts_of_months(found.main, list);
      if (found.part == DatePart::none) found.part = DatePart::day;
    }
    if (indices.size() > 1) found.year = found.month != indices[0] ? indices[0] : with_part(DatePart::year);
    if (found.year && found.part == DatePart::none)
      throw InputError(list.where, fmt::format("say what '{}' counts, with 'time_format: months', 'weeks' or "
                                               "'day-of-year'",
                                               table_.heading(found.main)));
    return found;
  }

  [[nodiscard]] bool holds_dates(std::size_t index) const {
    const Cell cell = first_cell(index);
    return is_datum(cell) && !is_number(cell);
  }

  [[nodiscard]] bool looks_like_period(std::size_t index) const {
    constexpr std::size_t digits_of_a_year = 4;
    const Cell cell = first_cell(index);
    return !is_number(cell) || read_whole(cell.text.substr(0, digits_of_a_year)) >= 1000;
  }

  /// The column that the calendar suggests, where none has one of the usual names.
  [[nodiscard]] std::optional<std::size_t> calendar_column() const {
    if (const auto index = first_named({"system:time_start", "period", "periodid", "period_id", "periodcode",
                                        "periodname", "pe", "valid_time", "start_date", "startdate"});
        index && looks_like_period(*index))
      return index;
    using enum DatePart;
    for (const DatePart part : {day_of_year, day, dekad, week, sunday_week, month, quarter})
      if (const auto index = with_part(part)) return index;
    if (const auto dated = std::ranges::find_if(free_, [&](std::size_t k) { return holds_dates(k); });
        dated != free_.end())
      return *dated;
    const std::optional<std::size_t> years = with_part(year);
    const bool has_other_part = format_part() != none && format_part() != year;
    if (!years || (!has_other_part && !table_.gathered_column())) return years;
    // The rows of a table with a column for each year count something within the year.
    const auto other = std::ranges::find_if(free_, [&](std::size_t k) {
      const std::string text = first_cell(k).text;
      return k != years &&
             (has_other_part ? read_part(text, format_part()).has_value()
                             : read_month_and_number(text) || (!is_number({text}) && read_part(text, month)));
    });
    return other != free_.end() ? std::optional(*other) : years;
  }

  [[nodiscard]] std::size_t unnamed_main() const {
    std::vector<std::string> usual{"t", "time", "day", "days"};
    usual.insert(run_.clock.date ? usual.begin() : usual.end(), {"date", "datetime", "timestamp"});
    const std::optional<std::size_t> calendar = calendar_column();
    if (const auto index = first_named(usual)) {
      const bool is_time_of_day = first_cell(*index).text.find(':') <= 2;
      if (!is_time_of_day || !calendar) return *index;
    }
    if (free_.empty())
      throw InputError(table_.entry()["series"].where, table_.file_name() + " has no column for the time");
    const std::size_t first = free_.front();
    const Cell cell = first_cell(first);
    if (!calendar || holds_dates(first) ||
        (is_compact_date(cell.text) && run_.clock.date && !first_named({"system:time_start"})))
      return first;
    if (first == calendar || part_of(first) != DatePart::none || !is_number(cell) ||
        is_compact_date(cell.text))
      return *calendar;
    const bool must_hold_values =
        table_.entry().find("column") == nullptr && !table_.gathered_column() &&
        std::ranges::all_of(free_, [&](std::size_t k) {
          return k == first || k == calendar || part_of(k) != DatePart::none || !is_number(first_cell(k));
        });
    if (must_hold_values) return *calendar;
    const Column cells = table_.column(first);
    if (cells.size() > 1 && cells[0].text == cells[1].text) return *calendar; // Such as a station's number.
    const std::string name = folded_name(table_.heading(first));
    const bool is_called_time =
        std::ranges::any_of(std::array{"day", "time", "elapsed"},
                            [&](const char* word) { return name.find(word) != std::string::npos; });
    const bool numbers_rows = std::ranges::adjacent_find(cells, [](const Cell& above, const Cell& below) {
                                return read_whole(above.text).value_or(-2) + 1 != read_whole(below.text);
                              }) == cells.end();
    if (is_called_time || (!numbers_rows && cell.text == "0")) return first;
    throw table_.error_at(
        cell, fmt::format("the time may be in either of two columns; say which, with 'time_column: {}' or "
                          "'time_column: {}' in the entry for '{}'",
                          table_.heading(first), table_.heading(*calendar), table_.entry().key));
  }

  const DataTable& table_;
  const RunSpan& run_;
  std::vector<std::size_t> free_;
};

} // namespace

TimeColumns find_time_columns(const DataTable& table, const RunSpan& run) {
  return ColumnFinder(table, run).find();
}

} // namespace epifront
