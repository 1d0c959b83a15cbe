#include "postprocess/table.hpp"

#include "text/escape.hpp"
#include "text/files.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <fstream>

namespace epifront {

std::string csv_fields(std::span<const double> numbers) {
  std::vector<std::string> fields(numbers.size());
  std::ranges::transform(numbers, fields.begin(),
                         [](double number) { return std::isnan(number) ? "" : fmt::format("{}", number); });
  return joined(fields, ",");
}

std::string csv_fields(const std::vector<std::string>& texts) {
  std::vector<std::string> fields(texts.size());
  std::ranges::transform(texts, fields.begin(), escape_csv);
  return joined(fields, ",");
}

std::string unused_name(std::string name, const std::vector<std::string>& columns) {
  while (std::ranges::count(columns, name) > 0)
    name += '_';
  return name;
}

void start_table(const std::filesystem::path& path, const std::vector<std::string>& columns) {
  write_file(path, csv_fields(columns) + "\n");
}

void add_row(const std::filesystem::path& path, double t, std::span<const double> values) {
  append_file(path, fmt::format("{},{}\n", t, csv_fields(values)));
}

std::size_t cut_table(const std::filesystem::path& path, std::size_t rows) {
  std::ifstream file(path, std::ios::binary);
  std::size_t lines = 0;
  std::size_t bytes = 0;
  bool is_quoted = false; // A name in the header may hold a line end.
  for (std::string line; lines <= rows && std::getline(file, line) && !file.eof();) {
    is_quoted = is_quoted != (std::ranges::count(line, '"') % 2 == 1);
    lines += is_quoted ? 0 : 1;
    bytes += line.size() + 1;
  }
  if (lines == 0) return 0;
  std::error_code error;
  if (std::filesystem::resize_file(path, bytes, error); error) throw write_error(path, error.value());
  return lines - 1;
}

} // namespace epifront
