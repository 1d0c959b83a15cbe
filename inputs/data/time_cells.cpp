#include "inputs/data/time_cells.hpp"

#include "text/calendar.hpp"
#include "text/dates.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <map>

namespace epifront {
namespace {

constexpr std::size_t year_width = 4;
constexpr std::string_view separators_in_dates = "-/_ ";

std::optional<std::pair<std::string, std::string>> two_fields(const std::string& text) {
  const std::size_t split = text.find_first_of(separators_in_dates);
  if (split == std::string::npos) return std::nullopt;
  return std::pair(text.substr(0, split), text.substr(split + 1));
}

std::optional<int> read_short(const std::string& text, std::size_t most_digits) {
  const std::optional<std::int64_t> number = read_whole(text);
  const bool fits = number && text.substr(0, text.find('.')).size() <= most_digits;
  return fits ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

} // namespace

DatePart part_in_heading(const std::string& heading) {
  using enum DatePart;
  const std::map<DatePart, std::vector<std::string>> names{
      {year,
       {"year", "yr", "yyyy", "iso_year", "isoyear", "epi_year", "epiyear", "mmwr_year", "année", "annee",
        "año", "ano", "jahr"}},
      {quarter, {"quarter", "qtr", "trimestre", "quartal"}},
      {month,
       {"month", "months", "mo", "mon", "mm", "month_number", "month_name", "mois", "mes", "mês", "monat"}},
      {week, {"wk", "semaine", "semana", "woche", "kw"}},
      {day_of_year, {"doy", "day_of_year", "dayofyear", "yday", "jday", "julian_day"}},
      {dekad, {"dekad", "dekade", "décade", "dek"}},
      {minute, {"minute", "minutes"}},
      {day, {"day", "dy", "dd", "day_of_month", "jour", "día", "dia", "tag"}},
      {hour, {"hour", "hr", "hh", "time", "heure", "hora", "stunde"}}};
  const std::string name = folded_name(heading);
  const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
  for (const auto& [part, words] : names)
    if (std::ranges::count(words, name) > 0) return part;
  if (!has("week") || has("weekday") || has("weekly") || has("of_week") || has("per_week")) return none;
  return has("mmwr") || has("cdc") ? sunday_week : week;
}

DatePart part_in_format(const std::string& format) {
  using enum DatePart;
  const std::map<std::string, DatePart> parts{
      {"years", year}, {"quarters", quarter},         {"months", month},
      {"weeks", week}, {"sunday-weeks", sunday_week}, {"day-of-year", day_of_year}};
  return parts.contains(format) ? parts.at(format) : none;
}

std::optional<std::int64_t> read_whole(const std::string& text) {
  constexpr std::size_t most_digits = 18;
  const std::string number = text.substr(0, text.size() - (text.ends_with(".0") ? 2 : 0));
  if (number.empty() || number.size() > most_digits ||
      number.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  return std::stoll(number);
}

bool is_year(const std::string& text) {
  constexpr int earliest = 1800;
  constexpr int latest = 2300;
  const std::optional<int> year = read_short(text, year_width);
  return year >= earliest && year <= latest;
}

bool is_compact_date(const std::string& text) {
  return read_whole(text) && is_year(text.substr(0, year_width)) && read_date(text).is_date();
}

std::optional<YearAndNumber> read_year_and_number(const std::string& text) {
  constexpr std::size_t day_width = 3;
  auto fields = two_fields(text);
  if (!fields && text.size() >= year_width + 2)
    fields.emplace(text.substr(0, year_width), text.substr(year_width));
  if (!fields) return std::nullopt;
  if (!is_year(fields->first)) std::swap(fields->first, fields->second);
  const std::optional<int> number = read_short(fields->second, day_width);
  const bool is_turned_number = read_whole(text) && !text.starts_with(fields->first);
  if (!number || !is_year(fields->first) || is_turned_number) return std::nullopt;
  return YearAndNumber{std::stoi(fields->first), *number,
                       fields->second.find_first_not_of("0123456789") >= day_width &&
                           fields->second.size() >= day_width};
}

std::optional<MonthAndNumber> read_month_and_number(const std::string& text) {
  auto fields = two_fields(text);
  if (!fields) return std::nullopt;
  if (!read_month_name(fields->first)) std::swap(fields->first, fields->second);
  const std::optional<int> month = read_month_name(fields->first);
  const std::optional<int> number = read_short(fields->second, 2);
  return month && number ? std::optional(MonthAndNumber{*month, *number}) : std::nullopt;
}

std::optional<int> read_part(const std::string& text, DatePart part) {
  if (const std::optional<int> month = read_month_name(text); month && part == DatePart::month) return month;
  const std::string lower = lower_case(text);
  const std::size_t first_digit = std::min(lower.find_first_of("0123456789"), lower.size());
  const std::string prefix = trimmed(lower.substr(0, first_digit));
  const bool is_week = part == DatePart::week || part == DatePart::sunday_week;
  const bool is_known = prefix.empty() ||
                        (is_week && (prefix == "w" || prefix == "wk" || prefix == "week")) ||
                        (part == DatePart::quarter && prefix == "q");
  return is_known ? read_short(lower.substr(first_digit), 3) : std::nullopt;
}

} // namespace epifront
