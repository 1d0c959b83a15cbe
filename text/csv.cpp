#include "text/csv.hpp"

#include "text/calendar.hpp"
#include "text/dates.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace epifront {
namespace {

/// Reads the cell at `position`, and stops at the separator or the line end after it.
Cell read_cell(const std::shared_ptr<const SourceText>& source, std::size_t& position, char separator) {
  const std::string& text = source->text;
  position = std::min(text.find_first_not_of(' ', position), text.size());
  Cell cell{"", position};
  if (text.compare(position, 2, "=\"") == 0) ++position; // How a spreadsheet is told to keep text as it is.
  while (text[position] == '"') {
    const std::size_t closing = text.find('"', position + 1);
    if (closing == std::string::npos) throw InputError({source, position}, "this quote is not closed");
    cell.text += text.substr(position + 1, closing - position - (text[closing + 1] == '"' ? 0 : 1));
    position = closing + 1;
  }
  const std::size_t end = std::min(text.find_first_of(std::string{separator, '\n'}, position), text.size());
  cell.text = trimmed(cell.text + text.substr(position, end - position));
  position = end;
  return cell;
}

std::vector<CsvRow> split(const std::shared_ptr<const SourceText>& source, std::size_t position,
                          char separator, std::size_t most_rows) {
  const std::string& text = source->text;
  std::vector<CsvRow> rows;
  for (; position < text.size() && rows.size() < most_rows; ++position) {
    CsvRow row{read_cell(source, position, separator)};
    while (text[position] == separator)
      row.push_back(read_cell(source, ++position, separator));
    while (!row.empty() && row.back().text.empty())
      row.pop_back();
    if (!row.empty() && !row[0].text.starts_with('#')) rows.push_back(std::move(row));
  }
  return rows;
}

/// As in Jan, Jan-24 or 31 Jan.
bool has_month_name(const Cell& cell) {
  const std::size_t first = cell.text.find_first_not_of("0123456789-/ ");
  const std::size_t last = cell.text.find_last_not_of("0123456789-/ ");
  return first != std::string::npos && read_month_name(cell.text.substr(first, last + 1 - first));
}

} // namespace

Csv::Csv(const Location& start) : source(start.source) {
  // A comma also cuts "1;0,5;2,5" into some numbers, so it must do better than the separators before it.
  std::size_t best = 0;
  for (const char candidate : {';', '\t', '|', ',', ' '}) {
    try {
      const std::size_t count =
          std::ranges::count_if(split(source, start.offset, candidate, 200), is_data_row);
      if (count > (candidate == ' ' ? 2 * best : best))
        std::tie(best, separator) = std::pair(count, candidate);
    } catch (const InputError&) { // Its quotes make no sense with this separator.
      continue;
    }
  }
  rows = split(source, start.offset, separator, SIZE_MAX);
}

std::optional<double> read_number(std::string_view text, char decimal) {
  std::string plain;
  std::size_t group_start = std::string::npos; // Of the digits after the last separator of thousands.
  const auto ends_group = [&] {
    return group_start == std::string::npos ||
           plain.size() - std::exchange(group_start, std::string::npos) == 3;
  };
  for (std::size_t position = 0; position < text.size();) {
    const char32_t c = next_code_point(text, position);
    if (c >= U'0' && c <= U'9') {
      plain += static_cast<char>(c);
    } else if (c == (decimal == '.' ? U',' : U'.') || is_space(c) || c == U'\'' || c == U'’') {
      const std::string_view whole = std::string_view(plain).substr(plain.starts_with('-') ? 1 : 0);
      const bool can_lead = !whole.empty() && whole[0] != '0' &&
                            whole.find_first_not_of("0123456789") == std::string_view::npos;
      if (!can_lead || (group_start == std::string::npos && whole.size() > 3) || !ends_group())
        return std::nullopt;
      group_start = plain.size();
    } else if (!ends_group() || (c > 127 && !is_minus(c))) {
      return std::nullopt;
    } else if (c != U'+' || !plain.empty()) {
      plain += is_minus(c) ? '-' : c == static_cast<char32_t>(decimal) ? '.' : static_cast<char>(c);
    }
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (!ends_group() || error != std::errc() || end != plain.data() + plain.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

bool is_number(const Cell& cell) {
  return read_number(cell.text, '.') || read_number(cell.text, ',');
}

bool is_datum(const Cell& cell) {
  return is_number(cell) || read_date(cell.text).is_date() || read_period(cell.text);
}

bool is_data_row(const CsvRow& row) {
  const auto data = std::ranges::count_if(row, is_datum);
  return data >= 2 || (data == 1 && std::ranges::any_of(row, [](const Cell& cell) {
                         return has_month_name(cell) && !is_datum(cell);
                       }));
}

} // namespace epifront
