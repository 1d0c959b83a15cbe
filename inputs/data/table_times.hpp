// The time of each row of a table, as t.
#pragma once

#include "inputs/data/time_columns.hpp"

namespace epifront {

struct RowTime {
  double t = 0;      ///< NaN for a day that the calendar lacks, as 29 February in a column for each year.
  double length = 0; ///< Of a month, a week or another period. It starts at t.
  std::string fault; ///< Why t is NaN.
};

struct TableTimes {
  std::vector<RowTime> rows;
  bool has_years = false; ///< Whether they are dates of given years.
  std::string reading;    ///< How they were read, for `check`.
};

/// Throws InputError, also wherever the times have two readings.
TableTimes read_times(const DataTable& table, const TimeColumns& columns, const RunSpan& run,
                      std::vector<std::string>& warnings);

} // namespace epifront
