#include "text/dated_names.hpp"

#include "text/errors.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace epifront {
namespace {

constexpr std::size_t digits_of_a_year = 4;
constexpr std::string_view decimal_digits = "0123456789";

/// A run of digits, or a month's name as its number, with what stands before it.
struct NamePart {
  std::string before;
  std::string digits;
  bool has_unit = false; ///< As in 1km and 30_sec.
};
using NameParts = std::vector<NamePart>;

NameParts parts_of_name(const std::string& name) {
  const std::string text = lower_case(name);
  NameParts parts;
  std::string before;
  for (std::size_t start = 0; start < text.size();) {
    const bool is_number = decimal_digits.find(text[start]) != std::string_view::npos;
    const std::size_t end =
        std::clamp(text.find_first_not_of(is_number ? decimal_digits : "abcdefghijklmnopqrstuvwxyz", start),
                   start + 1, text.size());
    const std::string run = text.substr(start, end - start);
    if (const std::optional<int> month = read_month_name(run); month || is_number)
      parts.push_back(
          {std::exchange(before, ""), month ? (*month < 10 ? "0" : "") + std::to_string(*month) : run});
    else
      before += run;
    constexpr std::array<std::string_view, 6> units{"km", "m", "min", "sec", "deg", "arc"};
    const bool is_word = !is_number && run[0] >= 'a' && run[0] <= 'z' && run != "t" && run != "z";
    const bool is_unit =
        is_word && (before == run || (before.size() == run.size() + 1 && std::ranges::count(units, run) > 0));
    if (is_unit && !parts.empty()) parts.back().has_unit = true;
    start = end;
  }
  return parts;
}

bool starts_with_a_year(const NamePart& part) {
  const std::string year = part.digits.substr(0, digits_of_a_year);
  return year.size() == digits_of_a_year && year >= "1800" && year < "2300";
}

/// The year, and the numbers that follow it with no more than a separator before each.
struct NameDate {
  int year = 0;
  std::vector<std::string> fields;
  std::size_t end = 0; ///< The part after its last.
  bool is_week = false;
};

NameDate date_from(const NameParts& parts, std::size_t first) {
  constexpr std::size_t most_fields = 4; // Month, day, hour, minute.
  constexpr std::size_t day_of_year_digits = 3;
  NameDate date{.year = std::stoi(parts[first].digits.substr(0, digits_of_a_year)), .fields = {}};
  const auto add = [&](const std::string& digits) {
    const std::size_t width = digits.size() == day_of_year_digits && date.fields.empty() ? digits.size() : 2;
    for (std::size_t k = 0; k < digits.size() && date.fields.size() < most_fields; k += width)
      date.fields.push_back(digits.substr(k, width));
  };
  add(parts[first].digits.substr(digits_of_a_year));
  for (date.end = first + 1; date.end < parts.size(); ++date.end) {
    const auto& [before, digits, has_unit] = parts[date.end];
    const std::string word = before.substr(std::min(before.find_first_not_of("-_./ :"), before.size()));
    const bool is_time =
        date.fields.size() == 2 && (word == "t" || word == "s"); // IMERG writes S for its start.
    const bool is_week = date.fields.empty() && (word == "w" || word == "week");
    const bool is_dekad = date.fields.size() == 1 && word == "dk";
    const bool is_joined = word.empty() && before.size() <= 1;
    if (has_unit || date.is_week ||
        !(is_time || ((is_joined || is_week || is_dekad) && digits.size() < digits_of_a_year)))
      break;
    date.is_week = is_week;
    add(digits);
  }
  return date;
}

/// The days in each of a month's numbered parts, where all names count them with one digit, as CHIRPS does.
int days_of_a_part(const std::vector<NameDate>& dates) {
  constexpr int dekads = 3;
  constexpr int pentads = 6;
  int highest = 0;
  std::set<std::pair<int, std::string>> months;
  for (const NameDate& date : dates) {
    if (date.fields.size() != 2 || date.fields[1].size() != 1) return 1;
    highest = std::max(highest, std::stoi(date.fields[1]));
    months.emplace(date.year, date.fields[0]);
  }
  if (highest > pentads || highest == 1) return 1;
  if (months.size() == 1 || (highest != dekads && highest != pentads))
    throw InputError("their last digit may count days, pentads or dekads");
  return highest == dekads ? 10 : 5;
}

std::optional<CalendarPeriod> period_of(const NameDate& date, int part_days) {
  const auto field = [&](std::size_t k) { return k < date.fields.size() ? std::stoi(date.fields[k]) : 0; };
  if (date.fields.empty()) return months_from(date.year, 1, months_in_a_year);
  if (date.is_week) return week_of(date.year, field(0));
  if (date.fields[0].size() > 2) return day_of_year(date.year, field(0));
  const std::optional<double> day =
      calendar_day(date.year, field(0), date.fields.size() == 1 ? 1 : 1 + (field(1) - 1) * part_days);
  if (!day || field(2) > 24 || field(3) >= 60) return std::nullopt;
  const CalendarPeriod month = months_from(date.year, field(0));
  if (date.fields.size() == 1) return month;
  if (part_days == 1) return CalendarPeriod{*day + (field(2) + field(3) / 60.0) / 24, 0};
  constexpr int days_in_parts = 30; // The last part takes what is left of the month.
  return CalendarPeriod{*day, field(1) * part_days == days_in_parts ? month.first_day + month.days - *day
                                                                    : part_days};
}

bool is_short_number(const NamePart& part) {
  return part.digits.size() <= 2;
}

/// Where no year comes first: a month before its year, or the twelve months of no year or of a span of years.
NameDates months_without_a_leading_year(const std::vector<NameParts>& all, std::size_t place, int any_year) {
  const NameParts& first = all[0];
  const auto is_year_at = [&](const NameParts& parts, std::size_t k) {
    return k < parts.size() && parts[k].digits.size() == digits_of_a_year && starts_with_a_year(parts[k]);
  };
  const auto is_joined_number = [&](std::size_t k, std::size_t later) {
    return later < first.size() && is_short_number(first[k]) && first[later].before.size() <= 1 &&
           !first[k].has_unit;
  };
  if ((place > 0 && is_joined_number(place - 1, place) && is_year_at(first, place + 1)) ||
      (is_joined_number(place, place + 1) && is_year_at(first, place + 2) &&
       is_short_number(first[place + 1])))
    throw InputError("a date that ends with its year may have the day or the month first");
  const bool counts_otherwise = std::ranges::any_of(
      std::array{"day", "doy", "week", "wk", "hour", "dekad", "band"},
      [&](const char* word) { return first[place].before.find(word) != std::string::npos; });
  NameDates dates{.periods = {}, .has_years = is_year_at(first, place + 1) && !is_year_at(first, place + 2)};
  for (const NameParts& parts : all) {
    const int month = is_short_number(parts[place]) ? std::stoi(parts[place].digits) : 0;
    if (month < 1 || month > months_in_a_year || counts_otherwise ||
        (dates.has_years ? !is_year_at(parts, place + 1) : all.size() != months_in_a_year))
      throw InputError("the digits that differ are no part of a date that starts with its year, and not the "
                       "months 1 to 12");
    dates.periods.push_back(
        months_from(dates.has_years ? std::stoi(parts[place + 1].digits) : any_year, month));
  }
  return dates;
}

/// The first part that is not the same in all names, or the last if none differs.
std::size_t first_difference(const std::vector<NameParts>& all) {
  const std::size_t shared = std::ranges::min(all, {}, &NameParts::size).size();
  if (shared == 0) throw InputError("one of them has no digits");
  std::size_t place = 0;
  while (place + 1 < shared && std::ranges::all_of(all, [&](const NameParts& parts) {
           return parts[place].digits == all[0][place].digits;
         }))
    ++place;
  return place;
}

NameDates dates_in_whole_names(const std::vector<std::string>& names, int year_for_months) {
  std::vector<NameParts> all(names.size());
  std::ranges::transform(names, all.begin(), parts_of_name);
  const std::size_t differing = first_difference(all);
  std::size_t first = differing;
  while (first > 0 && !starts_with_a_year(all[0][first]))
    --first;
  if (!starts_with_a_year(all[0][first]) || date_from(all[0], first).end <= differing)
    return months_without_a_leading_year(all, differing, year_for_months);
  std::vector<NameDate> dates;
  for (const NameParts& parts : all) {
    if (!starts_with_a_year(parts[first]))
      throw InputError(names[dates.size()] + " has no year where the others do");
    dates.push_back(date_from(parts, first));
    if (dates.back().fields.size() != dates[0].fields.size())
      throw InputError(names[dates.size() - 1] + " has another kind of date than " + names[0]);
  }
  const int part_days = days_of_a_part(dates);
  NameDates found;
  for (const NameDate& date : dates) {
    const std::optional<CalendarPeriod> period = period_of(date, part_days);
    if (!period) throw InputError(names[found.periods.size()] + " has no date of the calendar");
    found.periods.push_back(*period);
  }
  return found;
}

} // namespace

NameDates dates_in_names(const std::vector<std::string>& names, int year_for_months) {
  // Folders count only where the files' own names have no year, or are not all different.
  std::vector<std::string> own(names.size());
  std::ranges::transform(names, own.begin(),
                         [](const std::string& name) { return name.substr(name.rfind('/') + 1); });
  const bool suffice = std::ranges::any_of(parts_of_name(own[0]), starts_with_a_year) &&
                       std::set(own.begin(), own.end()).size() == own.size();
  return dates_in_whole_names(suffice ? own : names, year_for_months);
}

} // namespace epifront
