#include "postprocess/report/parts.hpp"
#include "text/escape.hpp"
#include "text/files.hpp"
#include "text/numbers.hpp"

#include <charconv>
#include <fstream>
#include <set>

namespace epifront::report {
namespace {

/// Reads a row of a file that we wrote, a line at a time: it may be far larger than any input.
bool read_row(std::istream& file, std::vector<std::string>& cells) {
  cells.assign(1, "");
  bool is_quoted = false;
  for (std::string line; std::getline(file, line) && !file.eof(); cells.back() += '\n') {
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '"' && !(is_quoted && line[i + 1] == '"'))
        is_quoted = !is_quoted;
      else if (line[i] == ',' && !is_quoted)
        cells.emplace_back();
      else
        cells.back() += line[i] == '"' ? line[i++] : line[i];
    }
    if (!is_quoted) return true;
  }
  return false;
}

double number_in(const std::string& cell) {
  double value = NAN;
  return std::from_chars(cell.data(), cell.data() + cell.size(), value).ptr == cell.data() + cell.size()
             ? value
             : NAN;
}

} // namespace

Json read_json(const std::filesystem::path& path) {
  Json json = parse_or_discard(read_file(path));
  if (!json.is_object()) throw InputError(path.string() + " is damaged: it is not JSON");
  return json;
}

Json read_table(const std::filesystem::path& path, const std::function<bool(std::size_t)>& keeps) {
  std::ifstream file(path);
  std::vector<std::string> names;
  if (!read_row(file, names)) return nullptr;
  for (std::string& name : names)
    if (name.starts_with('\'') && looks_like_formula(name.substr(1)))
      name.erase(0, 1); // escape_csv added it.
  std::vector<Json> columns(names.size(), Json::array());
  std::vector<std::string> cells;
  for (std::size_t row = 0; read_row(file, cells); ++row) {
    if (keeps && !keeps(row)) continue;
    constexpr std::size_t longest_text = 200;
    constexpr int digits_kept = 8;
    cells.resize(names.size());
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const double number = number_in(cells[k]);
      columns[k].push_back(std::isnan(number) && !cells[k].empty() ? Json(cells[k].substr(0, longest_text))
                                                                   : Json(rounded(number, digits_kept)));
    }
  }
  return {{"names", names}, {"columns", columns}};
}

Json read_series(const std::filesystem::path& path, std::size_t values) {
  std::ifstream file(path);
  std::vector<std::string> cells;
  if (!read_row(file, cells)) return nullptr;
  const std::size_t width = cells.size();
  struct Record {
    double value;
    std::size_t row;
  };
  std::vector<Record> highest(width, {-INFINITY, 0});
  std::vector<Record> lowest(width, {INFINITY, 0});
  std::size_t rows = 0;
  for (; read_row(file, cells); ++rows) {
    for (std::size_t k = 0; k < std::min(width, cells.size()); ++k) {
      const double value = number_in(cells[k]);
      if (value > highest[k].value) highest[k] = {value, rows};
      if (value < lowest[k].value) lowest[k] = {value, rows};
    }
  }
  std::set<std::size_t> extremes;
  for (std::size_t k = 0; k < width; ++k)
    for (const Record& record : {highest[k], lowest[k]})
      if (extremes.size() * width < values) extremes.insert(record.row);
  constexpr std::size_t most_even_rows = 4000;
  const std::size_t stride = 1 + rows / std::clamp<std::size_t>(values / width, 2, most_even_rows);
  return read_table(path, [&](std::size_t row) { return row % stride == 0 || extremes.contains(row); });
}

} // namespace epifront::report
