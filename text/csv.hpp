// Cuts a table into cells, each with its place, and reads the numbers in them.
#pragma once

#include "text/errors.hpp"

#include <optional>
#include <vector>

namespace epifront {

struct Cell {
  std::string text; ///< Without its quotes and the spaces around it.
  std::size_t offset = 0;
};
using CsvRow = std::vector<Cell>;

struct Csv {
  /// Finds the separator: a comma, semicolon, tab, bar or run of spaces. Empty rows and # comments are left
  /// out. Throws InputError at a quote that is not closed.
  explicit Csv(const Location& start);

  [[nodiscard]] Location locate(const Cell& cell) const { return {source, cell.offset}; }

  std::shared_ptr<const SourceText> source;
  char separator = ',';
  std::vector<CsvRow> rows;
};

/// A finite number with this decimal sign. The other sign, spaces and apostrophes may separate thousands.
std::optional<double> read_number(std::string_view text, char decimal);

/// With either decimal sign.
bool is_number(const Cell& cell);
/// A number, a date or a named period.
bool is_datum(const Cell& cell);
/// Whether it holds a time and a value, unlike a title or a header.
bool is_data_row(const CsvRow& row);

} // namespace epifront
