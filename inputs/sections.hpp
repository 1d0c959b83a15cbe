// The readers of a case's sections. Each takes a document that has passed case_shape(), checks what its
// values mean, and writes the defaults that it chose back into the document.
#pragma once

#include "inputs/case.hpp"
#include "text/files.hpp"
#include "text/value.hpp"

namespace epifront {

// They are called in this order. Maps are first opened at the end of read_data, which may fail on one rank
// alone, so no file may be read collectively after it.
void read_time(Value& document, Case& result);
void read_arrival_tables(Value& document, const FileReader& read, Case& result);
/// Returns each entry with its meaning in expressions.
std::vector<std::pair<Value, Expr>> read_data(Value& document, const FileReader& read, Case& result);
void read_mesh(Value& document, Case& result);
// The model is built here.
void read_mask(const Value& document, Case& result);
void read_boundaries(Value& document, Case& result);
void read_initial(Value& document, Case& result);
void read_events(const Value& document, Case& result);
void read_periods(const Value& document, Case& result);
void read_solver(Value& document, Case& result);
void read_front(Value& document, Case& result);
void read_output(Value& document, Case& result);
void read_regions(const Value& document, Case& result);
void read_fit(const Value& document, Case& result);
void read_control(const Value& document, Case& result);
void read_checkpoint(Value& document, Case& result);
void add_warnings(Case& result);

/// Whether a fit observes this entry of `data`, which is then no name in expressions.
bool is_observed(const Value& document, const std::string& entry);
/// The model, with the names of the cumulative totals and the derived fields too.
Model with_output_names(const Case& result);
/// Resolves a path, and makes its text absolute, since the record must find the file from any folder.
std::filesystem::path take_path(Value& scalar);
/// A point of the mesh: one number, a list of them, or a longitude and a latitude.
std::array<double, 2> read_point(const Value& value, const Case& result);
/// A list of two ends, for a value whose own range is `allowed`.
std::pair<double, double> read_range_within(const Value& range, const std::string& name, Interval allowed);
double read_start_within(const Value& start, Interval range);
/// A time, or a date.
double time_value(const Value& scalar, const Case& result);
/// From an entry that has the key `raster`.
RasterSource read_raster_source(Value& entry, const Units& units);
/// From one that has the key `vector`.
VectorSource read_vector_source(Value& entry, const Units& units);

} // namespace epifront
