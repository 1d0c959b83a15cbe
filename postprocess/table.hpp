// A CSV file of numbers, written a row at a time so that it is whole whenever the run ends.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace epifront {

/// The fields of one line. Numbers keep full precision, and NaN is an empty field.
std::string csv_fields(std::span<const double> numbers);
std::string csv_fields(const std::vector<std::string>& texts);

/// A whole file.
std::string csv_text(const std::vector<std::string>& columns, const std::vector<std::vector<double>>& rows);

/// The name, with underscores added until none of the user's own columns has it.
std::string unused_name(std::string name, const std::vector<std::string>& columns);

/// These throw RunError.
void start_table(const std::filesystem::path& path, const std::vector<std::string>& columns);
void add_row(const std::filesystem::path& path, double t, std::span<const double> values);

/// Whether the file has this header, and these times in as many of its first rows as it has. One that is
/// absent or empty has nothing wrong in it. Throws RunError where it cannot be read.
bool is_table_of(const std::filesystem::path& path, const std::vector<std::string>& columns,
                 std::span<const double> times);

/// Cuts the file back to its header and at most `rows` whole rows, and returns how many it has then.
/// Throws RunError, with the file as it was, where it cannot be read.
std::size_t cut_table(const std::filesystem::path& path, std::size_t rows);

} // namespace epifront
