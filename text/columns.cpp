#include "text/columns.hpp"

#include "text/unicode.hpp"

namespace epifront {

std::string in_columns(const TextRows& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k + 1 < row.size(); ++k)
      widths[k] = std::max(widths[k], to_code_points(row[k]).size());
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k)
      text += "  " + row[k] +
              std::string(k + 1 < row.size() ? widths[k] - to_code_points(row[k]).size() : 0, ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

} // namespace epifront
