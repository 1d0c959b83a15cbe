#include "text/calendar.hpp"

#include "text/unicode.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <vector>

namespace epifront {
namespace {

namespace chrono = std::chrono;

constexpr int last_year = 9999;

double days_since_1970(chrono::sys_days day) {
  return static_cast<double>(day.time_since_epoch().count());
}

chrono::sys_days start_of_week_one(int year, chrono::weekday first_day) {
  const chrono::sys_days fourth = chrono::year(year) / chrono::January / 4;
  return fourth - (chrono::weekday(fourth) - first_day);
}

/// A period's name without its punctuation. In `form`, Y is a year, N a smaller number, M a month's name, and
/// other words stand as they are, each followed by a space.
struct PeriodWords {
  std::string form;
  std::vector<int> years;
  std::vector<int> numbers;
  std::vector<int> months;

  void add_digits(const std::string& run) {
    constexpr std::size_t year_digits = 4;
    constexpr std::size_t year_and_number_digits = 6;
    if (run.size() == year_and_number_digits) {
      add_digits(run.substr(0, year_digits));
      add_digits(run.substr(year_digits));
    } else if (run.size() > year_digits) {
      form += "? ";
    } else {
      (run.size() == year_digits ? years : numbers).push_back(std::stoi(run));
      form += run.size() == year_digits ? "Y " : "N ";
    }
  }

  void add_letters(const std::string& word) {
    const std::optional<int> month = read_month_name(word);
    if (month) months.push_back(*month);
    form += month ? "M " : word == "week" || word == "wk" ? "w " : word + " ";
  }
};

PeriodWords words_of_period(std::string_view written) {
  const std::string text = lower_case(written);
  PeriodWords words;
  for (std::size_t start = 0; start < text.size();) {
    const bool is_digit = text[start] >= '0' && text[start] <= '9';
    const std::size_t end = std::min(
        text.find_first_not_of(is_digit ? "0123456789" : "abcdefghijklmnopqrstuvwxyz", start), text.size());
    if (end == start && std::string_view(" -_/,.").find(text[start]) == std::string_view::npos) return {};
    if (end > start && is_digit) words.add_digits(text.substr(start, end - start));
    if (end > start && !is_digit) words.add_letters(text.substr(start, end - start));
    start = std::max(end, start + 1);
  }
  return words;
}

/// The n-th of the year's equal parts.
std::optional<CalendarPeriod> part_of_year(int year, int n, int months) {
  if (n < 1 || n * months > months_in_a_year) return std::nullopt;
  return months_from(year, 1 + (n - 1) * months, months);
}

std::optional<CalendarPeriod> numbered_period(const PeriodWords& words) {
  const std::string& form = words.form;
  const int year = words.years[0];
  const int n = words.numbers[0];
  for (const auto& [prefix, first_day] : {std::pair<std::string, chrono::weekday>{"", chrono::Monday},
                                          {"wed", chrono::Wednesday},
                                          {"thu", chrono::Thursday},
                                          {"sat", chrono::Saturday},
                                          {"sun", chrono::Sunday}})
    if (form == "Y " + prefix + "w N " || form == prefix + "w N Y ") return week_of(year, n, first_day);
  if (form == "w N Y N N Y N N ") { // DHIS2 names a week with its first and last days.
    const std::optional<double> first = calendar_day(year, words.numbers[1], words.numbers[2]);
    return first ? std::optional(CalendarPeriod{*first, days_in_a_week}) : std::nullopt;
  }
  if (form == "Y biw N ") {
    const std::optional<CalendarPeriod> first = week_of(year, 2 * n - 1);
    const int weeks = week_of(year, 2 * n) ? 2 : 1;
    return first ? std::optional(CalendarPeriod{first->first_day, weeks * first->days}) : std::nullopt;
  }
  if (form == "Y m N ") return part_of_year(year, n, 1);
  if (form == "Y N b ") return part_of_year(year, n, 2);
  if (form == "Y q N " || form == "q N Y ") return part_of_year(year, n, 3);
  if (form == "Y s N ") return part_of_year(year, n, months_in_a_year / 2);
  return std::nullopt;
}

/// DHIS2 writes a financial year as its year and its first month with nothing between them.
bool is_financial_year(std::string_view text) {
  constexpr std::array<std::string_view, 3> starts{"April", "July", "Oct"};
  constexpr std::size_t year_digits = 4;
  return text.size() > year_digits && std::ranges::count(starts, text.substr(year_digits)) > 0;
}

} // namespace

std::optional<double> calendar_day(int year, int month, int day) {
  constexpr int longest_month = 31;
  if (std::abs(year) > last_year || month < 1 || month > months_in_a_year || day < 1 || day > longest_month)
    return std::nullopt;
  const chrono::year_month_day date{chrono::year(year), chrono::month(month), chrono::day(day)};
  return date.ok() ? std::optional(days_since_1970(date)) : std::nullopt;
}

chrono::year_month_day date_of(double day) {
  constexpr double farthest = last_year * calendar_year;
  return chrono::sys_days(chrono::days(static_cast<int>(std::floor(std::clamp(day, -farthest, farthest)))));
}

std::string date_text(double day) {
  constexpr double minutes_in_a_day = 24 * 60;
  const double minutes = std::round(day * minutes_in_a_day);
  const double whole_days = std::floor(minutes / minutes_in_a_day);
  const double minute = minutes - whole_days * minutes_in_a_day;
  const chrono::year_month_day date = date_of(whole_days);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day())) +
         (minute == 0 ? ""
                      : fmt::format(" {:02.0f}:{:02.0f}", std::floor(minute / 60), std::fmod(minute, 60)));
}

CalendarPeriod months_from(int year, int month, int count) {
  const auto start_of = [&](int number) {
    return days_since_1970((chrono::year(year) / chrono::January + chrono::months(number - 1)) / 1);
  };
  return {start_of(month), start_of(month + count) - start_of(month)};
}

std::optional<CalendarPeriod> week_of(int year, int week, chrono::weekday first_day) {
  const double start = days_since_1970(start_of_week_one(year, first_day)) + days_in_a_week * (week - 1.0);
  if (week < 1 || start >= days_since_1970(start_of_week_one(year + 1, first_day))) return std::nullopt;
  return CalendarPeriod{start, days_in_a_week};
}

std::optional<CalendarPeriod> day_of_year(int year, int day) {
  const CalendarPeriod whole = months_from(year, 1, months_in_a_year);
  if (day < 1 || day > whole.days) return std::nullopt;
  return CalendarPeriod{whole.first_day + day - 1, 0};
}

std::optional<int> read_month_name(std::string_view text) {
  constexpr std::array<std::string_view, months_in_a_year> names{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const std::string word = lower_case(text.substr(0, text.size() - (text.ends_with('.') ? 1 : 0)));
  const auto found = std::ranges::find_if(
      names, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
  return found == names.end() ? std::nullopt : std::optional(static_cast<int>(found - names.begin()) + 1);
}

std::optional<CalendarPeriod> read_period(std::string_view text) {
  const PeriodWords words = words_of_period(text);
  if (words.years.empty()) return std::nullopt;
  if (!words.numbers.empty()) return numbered_period(words);
  if (words.form == "Y M " || words.form == "M Y ")
    return months_from(words.years[0], words.months[0], is_financial_year(text) ? months_in_a_year : 1);
  if ((words.form == "M M Y " || words.form == "M to M Y ") && words.months[0] < words.months[1])
    return months_from(words.years[0], words.months[0], words.months[1] - words.months[0] + 1);
  return std::nullopt;
}

} // namespace epifront
