// Dates as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>

namespace epifront {

/// A date in days since 1970-01-01, with the time of day as a fraction. A time zone is ignored.
/// 03/04/2024 has two readings; most spellings have one, which is then both of them.
struct DateReadings {
  std::optional<double> day_first;
  std::optional<double> month_first;

  [[nodiscard]] bool is_date() const { return day_first || month_first; }
};

DateReadings read_date(std::string_view written);

/// The year that two digits stand for, as POSIX has it.
constexpr int full_year(int last_digits) {
  return last_digits + (last_digits < 69 ? 2000 : 1900);
}

/// To the millisecond, which drops the round-off of the large day numbers.
double days_between(double earlier, double later);

/// The day that a spreadsheet counts as this number.
constexpr double from_spreadsheet_serial(double serial) {
  return serial - 25569;
}

} // namespace epifront
