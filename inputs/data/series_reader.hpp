// A time series from a CSV file, however it was exported or saved.
#pragma once

#include "inputs/data/series_span.hpp"
#include "inputs/fit_settings.hpp"
#include "text/missing_values.hpp"

namespace epifront {

/// `entry` is the series' entry under `data`. The rows have no holes. Throws InputError, also wherever the
/// file has two readings.
Series read_series(const Location& file, const Value& entry, const RunSpan& run,
                   std::vector<std::string>& warnings);

/// The same file as observations: by rising time, with NaN in its holes and in the rows that it skips. Throws
/// InputError.
ObservedTable read_observed(const Location& file, const Value& entry, const RunSpan& run,
                            std::vector<std::string>& warnings);

/// From the key `missing` of any entry.
MissingValues read_missing(const Value& entry);

} // namespace epifront
