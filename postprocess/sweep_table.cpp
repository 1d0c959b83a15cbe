#include "postprocess/sweep_table.hpp"

#include "postprocess/table.hpp"
#include "text/escape.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <sstream>
#include <utility>

namespace epifront {
namespace {

namespace fs = std::filesystem;

fs::path journal_path(const fs::path& folder, std::size_t rank) {
  return folder / (rank == 0 ? "sweep.csv" : fmt::format("sweep.rank{}.csv", rank));
}

std::size_t number_in(const fs::path& path) {
  const std::string name = path.filename().string();
  std::size_t number = 0;
  std::from_chars(name.data() + std::min(name.find_first_of("0123456789"), name.size()),
                  name.data() + name.size(), number);
  return number;
}

bool is_journal(const fs::path& path) {
  return path.filename() == journal_path("", number_in(path));
}

/// For a file whose content is stored elsewhere. If it stays, the next merge tries again.
void remove_spare(const fs::path& path) {
  std::error_code ignored;
  fs::remove(path, ignored);
}

} // namespace

fs::path point_series_path(const fs::path& folder, std::size_t point) {
  return folder / "points" / fmt::format("series_{:06}.csv", point);
}

fs::path point_checkpoint_path(const fs::path& folder, std::size_t point) {
  return folder / "points" / fmt::format("checkpoint_{:06}.h5", point);
}

std::map<std::size_t, fs::path> point_checkpoints(const fs::path& folder) {
  std::map<std::size_t, fs::path> found;
  for (const fs::path& path : list_folder(folder / "points"))
    if (path == point_checkpoint_path(folder, number_in(path))) found[number_in(path)] = path;
  return found;
}

bool is_sweep_part(const fs::path& path) {
  const fs::path checkpoint = point_checkpoint_path(path.parent_path().parent_path(), number_in(path));
  return is_journal(path) || path.filename() == point_series_path("", number_in(path)).filename() ||
         path == checkpoint || path == partial_path(checkpoint);
}

std::vector<std::string> sweep_columns(const std::vector<std::string>& varied,
                                       const std::vector<std::string>& results) {
  std::vector<std::string> columns = varied;
  for (const std::string& name : results)
    columns.push_back(unused_name(name, columns));
  for (const char* name : {"status", "note"})
    columns.push_back(unused_name(name, columns));
  return columns;
}

SweepTable::SweepTable(Ranks ranks, fs::path folder, const std::vector<std::string>& varied,
                       const std::vector<std::string>& results, std::vector<std::string> labels)
    : ranks_(std::move(ranks)), folder_(std::move(folder)), varied_count_(varied.size()),
      result_count_(results.size()), labels_(std::move(labels)) {
  header_ = csv_fields(sweep_columns(varied, results));
  std::string is_done(labels_.size(), '\0');
  ranks_.on_root([&] {
    for (const auto& [point, line] : merge())
      is_done[point] = row_of(point, line).failed ? 0 : 1;
  });
  ranks_.broadcast(is_done);
  for (std::size_t point = 0; point < labels_.size(); ++point)
    if (is_done[point] == 0) pending_.push_back(point);
}

void SweepTable::add(std::size_t point, const SweepRow& row) {
  // `merge` would take a row of another length for one that a kill cut short, and drop it.
  if (row.numbers.size() != result_count_)
    throw RunError(fmt::format("the point {} has {} results, but sweep.csv has columns for {}",
                               labels_[point], row.numbers.size(), result_count_));
  std::string note = row.note.substr(0, row.note.find('\n'));
  unwritten_ += fmt::format("{},{},{}\n", labels_[point], csv_fields(row.numbers),
                            csv_fields({row.failed ? "failed" : "ok", std::move(note)}));
}

void SweepTable::flush() {
  if (!unwritten_.empty()) append_file(journal_path(folder_, ranks_.rank()), std::exchange(unwritten_, ""));
}

void SweepTable::retire_checkpoint(std::size_t point) {
  const fs::path path = point_checkpoint_path(folder_, point);
  if (!is_present(path)) return;
  flush();
  settle_written_files();
  remove_spare(path);
}

SweepRow SweepTable::row_of(std::size_t point, std::string_view line) const {
  return parse(line.substr(labels_[point].size() + 1)).value_or(SweepRow());
}

std::optional<SweepRow> SweepTable::parse(std::string_view results) const {
  SweepRow row;
  while (row.numbers.size() < result_count_) {
    const std::size_t comma = results.find(',');
    if (comma == std::string_view::npos) return std::nullopt;
    std::from_chars(results.data(), results.data() + comma, row.numbers.emplace_back(NAN));
    results.remove_prefix(comma + 1);
  }
  row.failed = results.starts_with("failed,");
  if (!row.failed && !results.starts_with("ok,")) return std::nullopt;
  row.note = unescape_csv(results.substr(results.find(',') + 1));
  return row;
}

SweepTable::Lines SweepTable::read_rows(const std::vector<fs::path>& journals) const {
  std::multimap<std::string_view, std::size_t> points;
  for (std::size_t point = 0; point < labels_.size(); ++point)
    points.emplace(labels_[point], point);
  Lines lines;
  for (const fs::path& path : journals) {
    const std::optional<std::string> text = read_if_present(path);
    if (!text) throw unreadable_error(path, "its folder lists it, but it is not found");
    std::istringstream file(*text);
    for (std::string line; std::getline(file, line) && !file.eof();) {
      std::size_t end = 0;
      for (std::size_t k = 0; k < varied_count_ && end <= line.size(); ++k)
        end = std::min(line.find(',', end), line.size()) + 1;
      const std::optional<SweepRow> row =
          end <= line.size() ? parse(std::string_view(line).substr(end)) : std::nullopt;
      if (!row) continue;
      for (auto [point, last] = points.equal_range(std::string_view(line).substr(0, end - 1)); point != last;
           ++point)
        if (const auto known = lines.find(point->second);
            known == lines.end() || row_of(known->first, known->second).failed)
          lines[point->second] = line;
    }
  }
  return lines;
}

SweepTable::Lines SweepTable::merge() const {
  std::vector<fs::path> journals = list_folder(folder_);
  std::erase_if(journals, [](const fs::path& path) { return !is_journal(path); });
  // sweep.csv sorts first, so that a failed row in it gives way to a later attempt's.
  std::ranges::sort(journals);
  Lines lines = read_rows(journals);
  const std::map<std::size_t, fs::path> checkpoints = point_checkpoints(folder_);
  std::string text = header_ + "\n";
  for (const auto& line : lines)
    text += line.second + "\n";
  write_file(journal_path(folder_, 0), text);
  settle_written_files();
  for (const fs::path& path : journals)
    if (path != journal_path(folder_, 0)) remove_spare(path);
  for (const auto& [point, path] : checkpoints)
    if (lines.contains(point) && !row_of(point, lines[point]).failed) remove_spare(path);
  return lines;
}

std::vector<SweepRow> SweepTable::finish() {
  ranks_.together([&] {
    flush();
    settle_written_files();
  });
  std::vector<SweepRow> rows;
  ranks_.on_root([&] {
    for (const auto& [point, line] : merge())
      rows.push_back(row_of(point, line));
  });
  return rows;
}

} // namespace epifront
