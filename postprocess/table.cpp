#include "postprocess/table.hpp"

#include "text/escape.hpp"
#include "text/files.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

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

std::string csv_text(const std::vector<std::string>& columns, const std::vector<std::vector<double>>& rows) {
  std::string text = csv_fields(columns) + "\n";
  for (const std::vector<double>& row : rows)
    text += csv_fields(row) + "\n";
  return text;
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

bool is_table_of(const std::filesystem::path& path, const std::vector<std::string>& columns,
                 std::span<const double> times) {
  const std::string text = read_if_present(path).value_or("");
  const std::string header = csv_fields(columns) + "\n";
  if (!text.starts_with(header)) return text.empty();
  std::size_t start = header.size();
  for (const double t : times) {
    const std::size_t end = text.find('\n', start);
    if (end == std::string::npos) break;
    const std::string_view row(text.data() + start, end - start);
    if (!row.starts_with(fmt::format("{},", t)) || row.find('\0') != std::string_view::npos) return false;
    start = end + 1;
  }
  return true;
}

std::size_t cut_table(const std::filesystem::path& path, std::size_t rows) {
  const std::string text = read_if_present(path).value_or("");
  std::size_t lines = 0;
  std::size_t bytes = 0;
  bool is_quoted = false; // A name in the header may hold a line end.
  for (std::size_t k = 0; k < text.size() && lines <= rows; ++k) {
    if (text[k] == '"') is_quoted = !is_quoted;
    if (text[k] != '\n' || is_quoted) continue;
    ++lines;
    bytes = k + 1;
  }
  if (lines == 0) return 0;
  std::error_code error;
  if (std::filesystem::resize_file(path, bytes, error); error) throw write_error(path, error.value());
  note_written(path);
  return lines - 1;
}

} // namespace epifront
