// A time series from a CSV file, however a spreadsheet saved it.
#pragma once

#include "models/series.hpp"
#include "text/value.hpp"

namespace epifront {

/// `entry` is the series' entry under `data`, and `date` the day of t = 0 if the case has one.
/// Returns the rows by rising time. Throws InputError, also wherever the file has two readings.
std::vector<Series::Row> read_series_rows(const Location& file, const Value& entry,
                                          std::optional<double> date, std::vector<std::string>& warnings);

} // namespace epifront
