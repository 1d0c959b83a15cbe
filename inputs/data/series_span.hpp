// Whether the times of a series or a dated raster serve the run, and which of them are absent.
#pragma once

#include "inputs/data/time_columns.hpp"
#include "models/series.hpp"

namespace epifront {

/// A series as its file gives it.
struct FileSeries {
  Series series;
  double covers_from = 0; ///< Its first time, or the start of that time's period.
  double covers_to = 0;
  bool has_years = false; ///< Whether its times are dates of given years.
  Location first_where = {};
  Location last_where = {};
  std::string file_name;
  std::string parts = "rows"; ///< What messages call its rows.
};

/// Closes its period if the entry has `repeat`, and otherwise checks that it covers the run. Throws
/// InputError.
Series fitted_to_run(FileSeries file, const Value& entry, const RunSpan& run,
                     std::vector<std::string>& warnings);

struct TimeSpan {
  double t = 0;
  double length = 0; ///< Of the month, week or other period that starts at t. 0 for an instant.
};

struct AbsentTimes {
  std::vector<double> times;
  bool is_regular = true; ///< Otherwise nothing tells which are absent.
  bool are_few = true;    ///< Whether most of those that are there follow each other at once.
};

/// The periods that rising times skip, or the instants if they are otherwise evenly spaced or monthly. With a
/// period of repetition, also those before it comes round.
AbsentTimes absent_times(std::vector<TimeSpan> spans, const Value& entry, const RunSpan& run);
/// Warns of the first of those within the run, unless there are so many that it is plainly meant.
void warn_of_absent_times(const FileSeries& file, const std::vector<TimeSpan>& spans, const Value& entry,
                          const RunSpan& run, const std::string& remedy, std::vector<std::string>& warnings);

} // namespace epifront
