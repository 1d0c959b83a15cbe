#include "text/dates.hpp"

#include "text/calendar.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

namespace epifront {
namespace {

constexpr std::array<std::string_view, 7> weekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"};
constexpr std::string_view digits = "0123456789";
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";

struct Number {
  int value = 0;
  std::size_t digits = 0;
};

std::string_view take(std::string_view& text, std::string_view characters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(run.size());
  return run;
}

template <class Type>
Type number_of(std::string_view text) {
  Type value = -1;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

/// Cuts a time of day off the end, and returns it in days.
std::optional<double> take_time(std::string_view& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return 0;
  if (colon == 0) return std::nullopt;
  std::string_view rest = text.substr(text.find_last_not_of(digits, colon - 1) + 1);
  text.remove_suffix(rest.size());
  std::array<double, 3> clock{};
  for (double& part : clock) {
    part = number_of<double>(take(rest, "0123456789."));
    if (take(rest, ":").empty()) break;
  }
  take(rest, " ");
  const bool is_afternoon = rest.starts_with('p');
  if (is_afternoon || rest.starts_with('a'))
    clock[0] = (clock[0] == 12 ? 0 : clock[0]) + (is_afternoon ? 12 : 0);
  if (std::ranges::min(clock) < 0 || clock[0] > 24 || clock[1] >= 60 || clock[2] >= 61) return std::nullopt;
  return (clock[0] + (clock[1] + clock[2] / 60) / 60) / 24;
}

std::optional<double> day_number(Number year, int month, int day, double time) {
  if (year.digits != 2 && year.digits != 4) return std::nullopt;
  const std::optional<double> date =
      calendar_day(year.digits == 4 ? year.value : full_year(year.value), month, day);
  return date ? std::optional(*date + time) : std::nullopt;
}

bool is_weekday(std::string_view word) {
  return std::ranges::any_of(
      weekdays, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
}

} // namespace

double days_between(double earlier, double later) {
  constexpr double milliseconds = 86'400'000;
  return std::round((later - earlier) * milliseconds) / milliseconds;
}

DateReadings read_date(std::string_view written) {
  std::u32string characters = to_code_points(written);
  for (char32_t& c : characters)
    c = is_space(c) ? U' ' : is_minus(c) ? U'-' : c;
  const std::string lower = lower_case(trimmed(to_utf8(characters)));
  std::string_view text = lower;
  const std::optional<double> time = take_time(text);
  if (!time || text.starts_with('-')) return {};
  const bool has_dots = text.find('.') != std::string_view::npos;

  std::vector<Number> numbers;
  std::optional<int> month;
  while (take(text, " -/.,_"), !text.empty()) {
    if (const std::string_view run = take(text, digits); !run.empty()) {
      numbers.push_back({number_of<int>(run), run.size()});
      continue;
    }
    const std::string_view word = take(text, letters);
    constexpr std::array<std::string_view, 6> fillers{"t", "st", "nd", "rd", "th", "of"};
    if (const std::optional<int> named = read_month_name(word); named && !month)
      month = named;
    else if (!is_weekday(word) && std::ranges::count(fillers, word) == 0)
      return {};
  }

  const auto only = [&](Number year, int month_number, int day) {
    return DateReadings{day_number(year, month_number, day, *time),
                        day_number(year, month_number, day, *time)};
  };
  const bool starts_with_year = !numbers.empty() && numbers[0].digits == 4;
  if (month && numbers.size() == 2)
    return only(numbers[starts_with_year ? 0 : 1], *month, numbers[starts_with_year ? 1 : 0].value);
  if (month) return numbers.size() == 1 && starts_with_year ? only(numbers[0], *month, 1) : DateReadings{};
  if (numbers.size() == 1 && numbers[0].digits == 8)
    return only({numbers[0].value / 10000, 4}, numbers[0].value / 100 % 100, numbers[0].value % 100);
  if (numbers.size() == 2 && starts_with_year && numbers[1].digits == 2 && !has_dots)
    return only(numbers[0], numbers[1].value, 1);
  if (numbers.size() != 3) return {};
  if (starts_with_year) return only(numbers[0], numbers[1].value, numbers[2].value);
  if (has_dots) return only(numbers[2], numbers[1].value, numbers[0].value);
  return {day_number(numbers[2], numbers[1].value, numbers[0].value, *time),
          day_number(numbers[2], numbers[0].value, numbers[1].value, *time)};
}

} // namespace epifront
