// The parts of dates that tables hold in a cell, and what their headings say that they are.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace epifront {

enum class DatePart : std::uint8_t {
  none,
  year,
  quarter,
  month,
  week,
  sunday_week,
  day_of_year,
  dekad,
  day,
  hour,
  minute
};

/// In English, French, Spanish, Portuguese or German, or as NASA POWER shortens them.
DatePart part_in_heading(const std::string& heading);
/// For the key `time_format`. It is `none` for the formats that are no part of a date.
DatePart part_in_format(const std::string& format);

/// Digits alone, or with the ".0" that pandas adds.
std::optional<std::int64_t> read_whole(const std::string& text);
/// Four digits, in the centuries for which there are data or projections.
bool is_year(const std::string& text);
/// 20240131.
bool is_compact_date(const std::string& text);

struct YearAndNumber {
  int year = 0;
  int number = 0;
  bool has_three_digits = false; ///< As the day of the year has in 2024031.
};
/// 202402, 2024-02, 2024/2, 02/2024 or 2024031.
std::optional<YearAndNumber> read_year_and_number(const std::string& text);

struct MonthAndNumber {
  int month = 0;
  int number = 0; ///< A day, or the last two digits of a year.
};
/// Jan-24, 24-Jan or Jan 1.
std::optional<MonthAndNumber> read_month_and_number(const std::string& text);

/// The number of a month, week or other part within the year: 5, May, W05, Week 5 or Q1.
std::optional<int> read_part(const std::string& text, DatePart part);

} // namespace epifront
