// The dates in the names of a set of files, such as chirps-v2.0.2024.01.31.tif.
#pragma once

#include "text/calendar.hpp"

#include <vector>

namespace epifront {

struct NameDates {
  std::vector<CalendarPeriod> periods; ///< One for each name.
  bool has_years = true;               ///< Otherwise they are months, laid on the year that was given.
};

/// Reads the digits in which the names differ, with the year before them: a day, a day of the year, a week, a
/// month with or without its dekad or pentad, a year, or a month alone. Throws InputError, without a place,
/// where the names have no such reading or more than one.
NameDates dates_in_names(const std::vector<std::string>& names, int year_for_months);

} // namespace epifront
