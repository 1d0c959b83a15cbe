// Months, weeks and other stretches of the calendar, and the names that health systems give them.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace epifront {

/// The mean year of the calendar, in days.
constexpr double calendar_year = 365.2425;
constexpr int months_in_a_year = 12;
constexpr int dekads_in_a_month = 3;
constexpr int days_in_a_week = 7;
/// Tables without a year are laid on this one, which is no leap year and starts on a Monday.
constexpr int common_year = 2001;

/// Days are counted from 1970-01-01 throughout.
struct CalendarPeriod {
  double first_day = 0;
  double days = 0; ///< 0 for an instant.
};

/// None where the calendar has no such day.
std::optional<double> calendar_day(int year, int month, int day);
std::chrono::year_month_day date_of(double day);
/// As in 2024-03-31, with the time of day unless it is midnight.
std::string date_text(double day);

/// `count` months from the first of `month`, which may lie past December or before January.
CalendarPeriod months_from(int year, int month, int count = 1);
/// Week 1 is the one with 4 January, as in ISO 8601 and, from Sunday, in the CDC's reports.
std::optional<CalendarPeriod> week_of(int year, int week,
                                      std::chrono::weekday first_day = std::chrono::Monday);
/// 1 January is day 1.
std::optional<CalendarPeriod> day_of_year(int year, int day);

/// From 1, for an English name or its first three letters or more.
std::optional<int> read_month_name(std::string_view text);

/// A period whose spelling has one reading: 2024-W05, Week 5 2024, January 2024, Q1 2024, and DHIS2's 2024W5,
/// 2024SunW5, 2024BiW3, 202401B, 2024Q1, 2024S1 and 2024April.
std::optional<CalendarPeriod> read_period(std::string_view text);

} // namespace epifront
