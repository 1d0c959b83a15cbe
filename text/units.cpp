#include "text/units.hpp"

#include "text/calendar.hpp"
#include "text/dates.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <vector>

namespace epifront {
namespace {

struct KnownUnit {
  std::vector<std::string> names; ///< The label comes first.
  double size;
};

constexpr double julian_year = 365.25;
const std::vector<KnownUnit> units_of_time{
    {{"second", "sec", "s"}, 1.0 / 86'400}, {{"minute", "min"}, 1.0 / 1440},
    {{"hour", "hr", "h"}, 1.0 / 24},        {{"day", "d"}, 1},
    {{"week", "wk"}, days_in_a_week},       {{"month"}, julian_year / months_in_a_year},
    {{"year", "yr", "y", "a"}, julian_year}};
const std::vector<KnownUnit> units_of_length{{{"mm", "millimetre", "millimeter"}, 1e-6},
                                             {{"cm", "centimetre", "centimeter"}, 1e-5},
                                             {{"m", "metre", "meter"}, 1e-3},
                                             {{"km", "kilometre", "kilometer"}, 1},
                                             {{"mile", "mi"}, 1.609344}};

const KnownUnit* unit_named(const std::vector<KnownUnit>& known, const std::string& written) {
  const std::string word = lower_case(trimmed(written));
  const auto found = std::ranges::find_if(known, [&](const KnownUnit& unit) {
    return std::ranges::any_of(unit.names, [&](const std::string& name) {
      return word == name || (name.size() > 1 && word == name + "s");
    });
  });
  return found == known.end() ? nullptr : &*found;
}

std::string label_of(const std::vector<KnownUnit>& known, const std::string& written) {
  const KnownUnit* unit = unit_named(known, written);
  return unit != nullptr ? unit->names[0] : trimmed(written);
}

std::optional<double> size_of(const std::vector<KnownUnit>& known, const std::string& label) {
  const KnownUnit* unit = unit_named(known, label);
  return unit != nullptr ? std::optional(unit->size) : std::nullopt;
}

} // namespace

std::string Units::time_named(const std::string& written) {
  return label_of(units_of_time, written);
}

std::string Units::length_named(const std::string& written) {
  return label_of(units_of_length, written);
}

std::optional<double> Units::days() const {
  return size_of(units_of_time, time);
}

std::optional<double> Units::km() const {
  return size_of(units_of_length, length);
}

std::string Units::times() const {
  return days() ? time + "s" : time;
}

void Clock::require_calendar(const Location& where) const {
  if (!units.days())
    throw InputError(
        where,
        fmt::format(
            "the calendar needs a unit of time of known size, such as day, week or year; the model's is '{}'",
            units.time));
}

double Clock::origin() const {
  return date.value_or(months_from(common_year, 1).first_day);
}

double Clock::t_of(double day) const {
  return of_days(days_between(origin(), day));
}

double Clock::day_of(double t) const {
  return origin() + days_between(0, in_days(t));
}

std::string Clock::text(double t) const {
  return fmt::format("t = {:.6g}{}", t, date ? " (" + date_text(day_of(t)) + ")" : "");
}

} // namespace epifront
