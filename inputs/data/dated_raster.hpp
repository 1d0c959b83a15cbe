// Rasters that vary in time: along a NetCDF time axis, or over a set of files.
#pragma once

#include "inputs/case.hpp"
#include "inputs/data/time_columns.hpp"

namespace epifront {

/// Opens the entry's files for what they say of their values and times. If there are several times, it adds
/// their timetable to the case's series. Throws InputError, on the calling rank alone.
void read_raster_times(const Value& entry, const RunSpan& run, RasterData& data, Case& result);

} // namespace epifront
