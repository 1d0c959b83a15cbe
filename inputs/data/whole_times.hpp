// A column whose cells each give a whole time: a date, a named period, or a count from 1970.
#pragma once

#include "inputs/data/time_columns.hpp"
#include "text/calendar.hpp"

namespace epifront {

/// One for each row, or none where the cells are plain numbers. Throws InputError, also where they have two
/// readings.
std::optional<std::vector<CalendarPeriod>> read_whole_times(const DataTable& table,
                                                            const TimeColumns& columns, const RunSpan& run);

/// The n-th month, week or other part of a year, or none where that year has no such part.
std::optional<CalendarPeriod> nth_part(DatePart part, int year, int n);
/// Why it has none.
std::string no_such_part(DatePart part, int year, int n);

} // namespace epifront
