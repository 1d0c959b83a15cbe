#include "text/cf_time.hpp"

#include "text/calendar.hpp"
#include "text/errors.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>
#include <vector>

namespace epifront {
namespace {

constexpr double seconds_in_a_day = 86'400;
constexpr double farthest_years = 10'000;
constexpr std::string_view since = " since ";
constexpr std::string_view digits_units = "day as %y%m%d"; ///< CDO writes 20240131.5 for noon.

CfClock::Calendar calendar_named(const std::string& name) {
  using enum CfClock::Calendar;
  const std::map<std::string, CfClock::Calendar> calendars{
      {"", standard},     {"standard", standard}, {"gregorian", standard}, {"proleptic_gregorian", proleptic},
      {"julian", julian}, {"noleap", no_leap},    {"no_leap", no_leap},    {"365_day", no_leap},
      {"365", no_leap},   {"all_leap", all_leap}, {"366_day", all_leap},   {"360_day", days_360},
      {"360", days_360}};
  const auto found = calendars.find(lower_case(trimmed(name)));
  if (found == calendars.end()) throw InputError("'" + name + "' is no calendar of the CF conventions");
  return found->second;
}

double multiples_below(int year, double step) {
  return std::ceil(year / step);
}

} // namespace

bool CfClock::has_dates(const std::string& units) {
  const std::string text = lower_case(units);
  return text.find(since) != std::string::npos || text.starts_with(digits_units);
}

CfClock::CfClock(const std::string& units, const std::string& calendar)
    : calendar_(calendar_named(calendar)) {
  const std::string text = lower_case(trimmed(units));
  if (text.starts_with(digits_units)) {
    count_ = Count::digits_of_the_date;
    return;
  }
  const std::size_t split = text.find(since);
  if (split == std::string::npos) throw InputError("'" + units + "' is not as in 'days since 2024-01-01'");
  read_unit(trimmed(text.substr(0, split)));
  read_origin(trimmed(text.substr(split + since.size())));
}

CfClock CfClock::in_calendar(Calendar calendar) const {
  CfClock other = *this;
  other.calendar_ = calendar;
  return other;
}

void CfClock::read_unit(const std::string& unit) {
  constexpr double second = 1 / seconds_in_a_day;
  const std::vector<std::pair<std::vector<std::string>, double>> in_days{
      {{"week"}, days_in_a_week},
      {{"day", "d"}, 1},
      {{"hour", "hr", "h"}, 3600 * second},
      {{"minute", "min"}, 60 * second},
      {{"second", "sec", "s"}, second},
      {{"millisecond", "msec", "ms"}, 1e-3 * second},
      {{"microsecond", "us"}, 1e-6 * second},
      {{"nanosecond", "ns"}, 1e-9 * second}};
  const auto is = [&](const std::string& name) { return unit == name || unit == name + "s"; };
  const auto exact =
      std::ranges::find_if(in_days, [&](const auto& known) { return std::ranges::any_of(known.first, is); });
  if (exact != in_days.end()) {
    unit_ = exact->second;
    return;
  }
  count_ = Count::months;
  unit_ = is("month") ? 1 : months_in_a_year;
  if (!is("month") && !is("year") && !is("yr") && !is("common_year"))
    throw InputError("'" + unit + "' is no unit of time");
}

void CfClock::read_origin(const std::string& text) {
  constexpr std::size_t longest = 64;
  static const std::regex pattern(R"((\d{1,4})(?:-(\d{1,2})(?:-(\d{1,2}))?)?)"
                                  R"((?:[t ]+(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.(\d*))?)?)?)?)"
                                  R"( *(?:z|utc|gmt)? *(?:([-+ ])(\d{1,2})(?::?(\d\d))?)?)");
  std::smatch parts;
  const bool is_read = text.size() <= longest && std::regex_match(text, parts, pattern);
  const auto part = [&](int k, int otherwise) {
    return parts[k].length() > 0 ? std::stoi(parts[k]) : otherwise;
  };
  if (is_read) origin_ = {part(1, 0), part(2, 1), static_cast<double>(part(3, 1))};
  if (!is_read || origin_.month < 1 || origin_.month > months_in_a_year || origin_.day < 1 ||
      origin_.day > days_in(origin_.year, origin_.month))
    throw InputError("'" + text + "' is no date of the file's calendar");
  constexpr int fraction_digits = 6;
  const double fraction = std::stoi((parts[7].str() + "000000").substr(0, fraction_digits)) * 1e-6;
  const double zone = (parts[8] == "-" ? -1 : 1) * (3600.0 * part(9, 0) + 60.0 * part(10, 0));
  origin_.day += (3600.0 * part(4, 0) + 60.0 * part(5, 0) + part(6, 0) + fraction - zone) / seconds_in_a_day;
}

/// From the start of year 0.
double CfClock::days_before(int year) const {
  constexpr double common = 365;
  switch (calendar_) {
  case Calendar::days_360: return 360.0 * year;
  case Calendar::no_leap: return common * year;
  case Calendar::all_leap: return (common + 1) * year;
  case Calendar::julian: return common * year + multiples_below(year, 4);
  default:
    return common * year + multiples_below(year, 4) - multiples_below(year, 100) + multiples_below(year, 400);
  }
}

int CfClock::days_in(int year, int month) const {
  if (calendar_ == Calendar::days_360) return 30;
  const bool is_leap_month = month == 2 && days_before(year + 1) - days_before(year) > 365;
  return static_cast<int>(months_from(common_year, month).days) + (is_leap_month ? 1 : 0);
}

double CfClock::count_to(const Date& date) const {
  double count = days_before(date.year) + date.day - 1;
  for (int month = 1; month < date.month; ++month)
    count += days_in(date.year, month);
  return count;
}

CfClock::Date CfClock::date_at(double count) const {
  Date date{.year = static_cast<int>(std::floor(count / calendar_year))};
  while (days_before(date.year) > count)
    --date.year;
  while (days_before(date.year + 1) <= count)
    ++date.year;
  date.day += count - days_before(date.year);
  while (date.month < months_in_a_year && date.day - 1 >= days_in(date.year, date.month))
    date.day -= days_in(date.year, date.month++);
  return date;
}

double CfClock::in_our_calendar(const Date& date) const {
  const CalendarPeriod month = months_from(date.year, date.month);
  const int own_days = days_in(date.year, date.month);
  const bool is_stretched = calendar_ == Calendar::days_360 || own_days > month.days;
  return month.first_day + (date.day - 1) * (is_stretched ? month.days / own_days : 1);
}

std::optional<double> CfClock::day(double value) const {
  if (count_ == Count::digits_of_the_date) {
    if (!(value > 0 && value < farthest_years * 10'000)) return std::nullopt;
    const auto whole = static_cast<int>(value);
    const Date date{whole / 10'000, whole / 100 % 100, whole % 100 + (value - whole)};
    const bool is_date = date.month >= 1 && date.month <= months_in_a_year && date.day >= 1 &&
                         date.day - 1 < days_in(date.year, date.month);
    return is_date ? std::optional(in_our_calendar(date)) : std::nullopt;
  }
  const double count = value * unit_;
  if (!(std::abs(count) < farthest_years * (count_ == Count::days ? calendar_year : months_in_a_year)))
    return std::nullopt;
  if (count_ == Count::months) {
    const CalendarPeriod month =
        months_from(origin_.year, origin_.month + static_cast<int>(std::floor(count)));
    const double into_month = (origin_.day - 1) + (count - std::floor(count)) * month.days;
    return month.first_day + into_month;
  }
  // To the millisecond, so that round-off cannot put midnight into the day before.
  constexpr double ticks = 1000 * seconds_in_a_day;
  const auto date_in = [&](const CfClock& clock, double origin) {
    return clock.date_at(std::round((origin + count) * ticks) / ticks);
  };
  if (calendar_ != Calendar::standard) return in_our_calendar(date_in(*this, count_to(origin_)));
  // The standard calendar is the Julian one up to 1582, which matters to "hours since 1-1-1".
  constexpr double julian_lead_in_year_0 = 2;
  const CfClock julian = in_calendar(Calendar::julian);
  const double reform = count_to({.year = 1582, .month = 10, .day = 15});
  const double origin =
      count_to(origin_) < reform ? julian.count_to(origin_) - julian_lead_in_year_0 : count_to(origin_);
  return origin + count < reform ? julian.in_our_calendar(date_in(julian, origin + julian_lead_in_year_0))
                                 : in_our_calendar(date_in(*this, origin));
}

} // namespace epifront
