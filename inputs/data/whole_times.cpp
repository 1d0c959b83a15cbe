#include "inputs/data/whole_times.hpp"

#include "text/dates.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

using Periods = std::vector<CalendarPeriod>;

constexpr double seconds_a_day = 86'400;

/// 2024013106 or 202401310630.
std::optional<double> read_compact_time(const std::string& text) {
  constexpr std::size_t date_width = 8;
  if (!read_whole(text) || text.size() % 2 != 0 || text.size() <= date_width ||
      text.size() > date_width + 6 || !is_compact_date(text.substr(0, date_width)))
    return std::nullopt;
  const std::string clock = text.substr(date_width) + "0000";
  return read_date(fmt::format("{} {}:{}:{}", text.substr(0, date_width), clock.substr(0, 2),
                               clock.substr(2, 2), clock.substr(4, 2)))
      .day_first;
}

/// Each month has three, and the last takes what is left of it.
std::optional<CalendarPeriod> nth_dekad(int year, int n) {
  constexpr double days = 10;
  if (n < 1 || n > dekads_in_a_month * months_in_a_year) return std::nullopt;
  const CalendarPeriod month = months_from(year, 1 + (n - 1) / dekads_in_a_month);
  const double before = (n - 1) % dekads_in_a_month * days;
  return CalendarPeriod{month.first_day + before, n % dekads_in_a_month == 0 ? month.days - before : days};
}

class WholeTimes {
public:
  WholeTimes(const DataTable& table, const TimeColumns& columns, const RunSpan& run)
      : table_(table), cells_(table.column(columns.main)), part_(columns.part),
        heading_(folded_name(table.heading(columns.main))), format_(table.entry()["time_format"].text),
        has_date_(run.clock.date.has_value()) {}

  [[nodiscard]] std::optional<Periods> read() const {
    if (format_ == "seconds" || format_ == "milliseconds")
      return counts_from_1970(format_ == "seconds" ? 1 : 1000);
    const Cell& first = cells_[0];
    const bool may_be_calendar = !is_number(first) || has_date_ || !is_headed_as_t();
    if (may_be_calendar && all(read_year_and_number)) return years_and_numbers();
    if (read_period(first.text) && (!read_date(first.text).is_date() || all(read_period)))
      return named_periods();
    if (read_month_and_number(first.text)) return months_and_years();
    if (all(is_year) && (part_ == DatePart::year || is_headed_as_dates())) return years();
    if (read_date(first.text).is_date() && (!is_number(first) || is_headed_as_dates() || has_date_))
      return dates();
    if (!is_number(first))
      throw table_.error_at(
          first, fmt::format("'{}' is neither a day number nor a date or period, such as 2024-03-31, "
                             "2024-W13 or 202403; 'time_column' chooses another column",
                             first.text));
    return may_be_calendar ? large_numbers() : std::nullopt;
  }

private:
  template <class Test>
  [[nodiscard]] bool all(const Test& test) const {
    return std::ranges::all_of(cells_, [&](const Cell& cell) { return static_cast<bool>(test(cell.text)); });
  }

  /// `kind` says what the first cell was.
  template <class Read>
  [[nodiscard]] Periods each(const std::string& kind, const Read& read) const {
    Periods periods;
    for (const Cell& cell : cells_) {
      const std::optional<CalendarPeriod> period = read(cell);
      if (!period)
        throw table_.error_at(cell, fmt::format("'{}' is no {}, as the others are", cell.text, kind));
      periods.push_back(*period);
    }
    return periods;
  }

  [[nodiscard]] bool is_headed_as_t() const {
    return heading_.empty() || heading_ == "t" || heading_ == "time" || heading_ == "day" ||
           heading_ == "days";
  }
  [[nodiscard]] bool is_headed_as_dates() const {
    return heading_.find("date") != std::string::npos || heading_.starts_with("period") || heading_ == "pe";
  }

  [[nodiscard]] InputError unclear(const Cell& cell, const std::string& readings,
                                   const std::string& format) const {
    return table_.error_at(
        cell, fmt::format("'{}' {}; if it is, say so with 'time_format: {}' in the entry for '{}'", cell.text,
                          readings, format, table_.entry().key));
  }

  [[nodiscard]] Periods years_and_numbers() const {
    using enum DatePart;
    const bool is_stated =
        part_ == quarter || part_ == month || part_ == week || part_ == sunday_week || part_ == day_of_year;
    return each("year with a number", [&](const Cell& cell) {
      const auto [year, number, has_three_digits] = read_year_and_number(cell.text).value_or(YearAndNumber());
      const DatePart part = is_stated ? part_ : has_three_digits ? day_of_year : month;
      const std::optional<CalendarPeriod> period = nth_part(part, year, number);
      if (!period && !is_stated && week_of(year, number))
        throw unclear(cell, "is no month, but may be a week", "weeks");
      if (!period) throw table_.error_at(cell, no_such_part(part, year, number));
      return period;
    });
  }

  [[nodiscard]] Periods named_periods() const {
    if (all([](const std::string& text) {
          return text.ends_with("Nov") && is_year(text.substr(0, text.size() - 3));
        }))
      throw table_.error_at(
          cells_[0], "this may be a month, or a financial year that starts in either November; write dates");
    return each("period of the calendar", [&](const Cell& cell) {
      std::optional<CalendarPeriod> period = read_period(cell.text);
      if (part_ != DatePart::sunday_week) return period;
      // 2024-W05 then counts weeks from Sunday.
      std::string text = cell.text;
      if (const std::size_t letter = text.find_first_of("Ww");
          letter != std::string::npos && text.find("Sun") == std::string::npos)
        text.insert(letter, "Sun");
      return read_period(text);
    });
  }

  [[nodiscard]] Periods months_and_years() const {
    constexpr int longest_month = 31;
    const auto number_of = [](const Cell& cell) {
      return read_month_and_number(cell.text).value_or(MonthAndNumber()).number;
    };
    const bool has_a_year =
        std::ranges::any_of(cells_, [&](const Cell& cell) { return number_of(cell) > longest_month; });
    const bool is_monthly = part_ == DatePart::month || heading_.starts_with("period") ||
                            heading_.find("month") != std::string::npos;
    if (!has_a_year && !is_monthly)
      throw table_.error_at(
          cells_[0], fmt::format("'{}' may be a day without its year, or a month and a year; say which with "
                                 "'time_format: day-of-year' or 'time_format: months' in the entry for '{}'",
                                 cells_[0].text, table_.entry().key));
    return each("month with a year", [](const Cell& cell) -> std::optional<CalendarPeriod> {
      const std::optional<MonthAndNumber> found = read_month_and_number(cell.text);
      return found ? std::optional(months_from(full_year(found->number), found->month)) : std::nullopt;
    });
  }

  [[nodiscard]] Periods years() const {
    return each("year", [](const Cell& cell) {
      return std::optional(months_from(std::stoi(cell.text), 1, months_in_a_year));
    });
  }

  [[nodiscard]] Periods dates() const {
    std::vector<DateReadings> readings;
    for (const Cell& cell : cells_)
      if (!readings.emplace_back(read_date(cell.text)).is_date())
        throw table_.error_at(cell,
                              "'" + cell.text + "' is neither a day number nor a date, such as 2024-03-31");
    const auto telling = std::ranges::find_if(
        readings, [](const DateReadings& date) { return !date.day_first || !date.month_first; });
    const auto twofold = std::ranges::find_if(
        readings, [](const DateReadings& date) { return date.day_first != date.month_first; });
    const Value* given = table_.entry().find("dates");
    if (given == nullptr && telling == readings.end() && twofold != readings.end())
      throw table_.error_at(
          cells_[twofold - readings.begin()],
          fmt::format("these dates may have the day or the month first; say which with 'dates: "
                      "day-first' or 'dates: month-first' in the entry for '{}'",
                      table_.entry().key));
    const bool is_day_first =
        given != nullptr ? given->text == "day-first" : telling == readings.end() || telling->day_first;
    Periods days;
    for (const DateReadings& date : readings) {
      const std::optional<double> day = is_day_first ? date.day_first : date.month_first;
      if (!day)
        throw table_.error_at(cells_[days.size()],
                              fmt::format("this is no date with the {} first, as the others are read",
                                          is_day_first ? "day" : "month"));
      days.push_back({*day, 0});
    }
    return days;
  }

  [[nodiscard]] Periods from_numbers(const std::function<double(double)>& to_day) const {
    const std::vector<double> numbers = table_.numbers(cells_);
    auto next = numbers.begin();
    return each("number", [&](const Cell&) {
      const double day = to_day(*next++);
      return std::isfinite(day) ? std::optional(CalendarPeriod{day, 0}) : std::nullopt;
    });
  }

  [[nodiscard]] Periods counts_from_1970(double in_a_second) const {
    return from_numbers([&](double count) { return count / in_a_second / seconds_a_day; });
  }

  /// Numbers that are too large to be days of a run.
  [[nodiscard]] std::optional<Periods> large_numbers() const {
    if (all(read_compact_time))
      return each("date", [](const Cell& cell) {
        return std::optional(CalendarPeriod{read_compact_time(cell.text).value_or(0), 0});
      });
    // Seconds and milliseconds from 1973 on do not overlap, and a spreadsheet's days from 1954 on are fewer.
    constexpr double lowest_serial_date = 20'000;
    constexpr double fewest_seconds = 1e8;
    constexpr double fewest_milliseconds = 1e11;
    constexpr double most_milliseconds = 1e13;
    const auto [lowest, highest] = std::ranges::minmax(table_.numbers(cells_));
    if (highest > fewest_milliseconds && highest < most_milliseconds) return counts_from_1970(1000);
    if (lowest > fewest_seconds && highest < fewest_milliseconds) return counts_from_1970(1);
    const bool is_called_date = heading_.find("date") != std::string::npos;
    if (is_called_date && lowest > lowest_serial_date) return from_numbers(from_spreadsheet_serial);
    if (part_ != DatePart::year || !(lowest > 0) || !is_year(fmt::format("{:.0f}", lowest)) ||
        !is_year(fmt::format("{:.0f}", highest)))
      return std::nullopt;
    return from_numbers([](double year) {
      const CalendarPeriod whole =
          months_from(std::isnan(year) ? 0 : static_cast<int>(year), 1, months_in_a_year);
      return whole.first_day + (year - std::floor(year)) * whole.days;
    });
  }

  const DataTable& table_;
  Column cells_;
  DatePart part_;
  std::string heading_;
  std::string format_;
  bool has_date_;
};

} // namespace

std::optional<Periods> read_whole_times(const DataTable& table, const TimeColumns& columns,
                                        const RunSpan& run) {
  return WholeTimes(table, columns, run).read();
}

std::optional<CalendarPeriod> nth_part(DatePart part, int year, int n) {
  constexpr int months_in_a_quarter = 3;
  const int months = part == DatePart::quarter ? months_in_a_quarter : 1;
  switch (part) {
  case DatePart::dekad: return nth_dekad(year, n);
  case DatePart::week: return week_of(year, n);
  case DatePart::sunday_week: return week_of(year, n, std::chrono::Sunday);
  case DatePart::quarter:
  case DatePart::month:
    if (n < 1 || n * months > months_in_a_year) return std::nullopt;
    return months_from(year, 1 + (n - 1) * months, months);
  default: return day_of_year(year, n);
  }
}

std::string no_such_part(DatePart part, int year, int n) {
  if (part == DatePart::week && nth_part(DatePart::sunday_week, year, n))
    return fmt::format(
        "{} has no ISO week {}; if these weeks start on Sunday, say so with 'time_format: sunday-weeks'",
        year, n);
  const bool is_week = part == DatePart::week || part == DatePart::sunday_week;
  return fmt::format("{} has no {} {}", year,
                     is_week                     ? "week"
                     : part == DatePart::month   ? "month"
                     : part == DatePart::quarter ? "quarter"
                                                 : "day",
                     n);
}

} // namespace epifront
