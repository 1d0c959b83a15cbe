// sweep.csv, which ranks add to as they finish points, so that a sweep that is killed loses only the points
// in hand. Rank 0 adds to the file itself and the others to files of their own; `finish` merges them.
#pragma once

#include "parallel/ranks.hpp"

#include <map>
#include <optional>

namespace epifront {

struct SweepRow {
  std::vector<double> numbers; ///< The results, with NaN for those that are unknown.
  bool failed = false;
  std::string note; ///< Only its first line is kept.
};

/// The header of sweep.csv. Where a varied name is also that of a later column, the later one gives way.
std::vector<std::string> sweep_columns(const std::vector<std::string>& varied,
                                       const std::vector<std::string>& results);

class SweepTable {
public:
  /// `labels` are the varied values of each point, as CSV fields. Rows that the folder already holds are
  /// kept, unless they were cut short. A failed row stays until its point has a new one. Collective.
  SweepTable(Ranks ranks, std::filesystem::path folder, const std::vector<std::string>& varied,
             const std::vector<std::string>& results, std::vector<std::string> labels);

  /// The points that have no row yet, or a failed one.
  [[nodiscard]] const std::vector<std::size_t>& pending() const { return pending_; }

  /// These throw RunError on this rank alone.
  void add(std::size_t point, const SweepRow& row);
  void flush();
  /// Removes the checkpoint of a point that was added, once its row is on disk.
  void retire_checkpoint(std::size_t point);

  /// Writes the rows in the order of the points, and returns them on rank 0. Collective.
  std::vector<SweepRow> finish();

private:
  using Lines = std::map<std::size_t, std::string>; ///< Rows as text, by point.

  /// Gathers the whole rows of all files into sweep.csv, and returns them. If a file cannot be read, it
  /// throws RunError and changes nothing.
  [[nodiscard]] Lines merge() const;
  [[nodiscard]] Lines read_rows(const std::vector<std::filesystem::path>& journals) const;
  [[nodiscard]] SweepRow row_of(std::size_t point, std::string_view line) const;
  [[nodiscard]] std::optional<SweepRow> parse(std::string_view results) const;

  Ranks ranks_;
  std::filesystem::path folder_;
  std::string header_;
  std::size_t varied_count_;
  std::size_t result_count_;
  std::vector<std::string> labels_;
  std::vector<std::size_t> pending_;
  std::string unwritten_;
};

/// The file in points/ with the time series of a point.
std::filesystem::path point_series_path(const std::filesystem::path& folder, std::size_t point);

/// The file in points/ from which a point in progress goes on.
std::filesystem::path point_checkpoint_path(const std::filesystem::path& folder, std::size_t point);
/// Those that a folder holds, by point. Throws RunError.
std::map<std::size_t, std::filesystem::path> point_checkpoints(const std::filesystem::path& folder);

/// Whether a file in a sweep's folder, or in its points/, is a table of rows, a series or a checkpoint.
bool is_sweep_part(const std::filesystem::path& path);

} // namespace epifront
