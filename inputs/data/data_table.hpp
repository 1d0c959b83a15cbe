// The header and the rows of a CSV file, however it was exported, with one time and its values in each row.
#pragma once

#include "text/csv.hpp"
#include "text/value.hpp"

namespace epifront {

using Column = std::vector<Cell>;

/// Its functions throw InputError.
class DataTable {
public:
  /// `entry` is the table's entry under `data`, and must outlive it. It keeps the rows that `rows` chooses,
  /// and turns a table with a column for each year or period into one with a row for each.
  DataTable(const Location& file, const Value& entry);

  [[nodiscard]] const Value& entry() const { return entry_; }
  [[nodiscard]] const std::string& file_name() const { return csv_.source->name; }
  [[nodiscard]] Location locate(const Cell& cell) const { return csv_.locate(cell); }
  [[nodiscard]] InputError error_at(const Cell& cell, const std::string& cause) const {
    return {csv_.locate(cell), cause};
  }

  [[nodiscard]] std::size_t width() const { return std::max(header_.size(), csv_.rows[0].size()); }
  /// Empty without a header.
  [[nodiscard]] std::string heading(std::size_t index) const;
  /// From a row of units, or from brackets in the heading.
  [[nodiscard]] std::string unit(std::size_t index) const;
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
  [[nodiscard]] std::size_t named_column(const Value& name) const;
  /// Those that may hold the times or the values: all but empty ones, row numbers, and those that `rows`
  /// names.
  [[nodiscard]] std::vector<std::size_t> free_columns() const;
  /// The one that a wide table's cells went into.
  [[nodiscard]] std::optional<std::size_t> gathered_column() const { return gathered_; }

  /// Drops totals and notes under the table.
  void drop_footer(std::size_t time_index, std::vector<std::string>& warnings);
  /// Those whose cell in this column passes the test. Returns how many.
  std::size_t drop_rows(std::size_t index, const std::function<bool(const std::string&)>& is_dropped);
  /// A cell for each row. One that the row lacks is empty.
  [[nodiscard]] Column column(std::size_t index) const;
  /// Refuses rows that a decimal comma has cut into too many cells.
  void check_widths() const;
  /// NaN for a cell that is no number in any reading.
  [[nodiscard]] std::vector<double> numbers(const Column& cells) const;

private:
  void find_header();
  bool take_named_header();
  void choose_rows();
  void gather_wide_columns();
  [[nodiscard]] std::vector<std::string> headings() const;
  [[nodiscard]] char decimal_sign(const Column& cells) const;

  Csv csv_;
  const Value& entry_;
  CsvRow header_;
  CsvRow units_;
  std::optional<std::size_t> gathered_;
};

} // namespace epifront
