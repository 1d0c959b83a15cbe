#include "text/escape.hpp"

namespace epifront {

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
    case '&': escaped += "&amp;"; break;
    case '<': escaped += "&lt;"; break;
    case '>': escaped += "&gt;"; break;
    case '"': escaped += "&quot;"; break;
    case '\'': escaped += "&#39;"; break;
    default: escaped += c;
    }
  }
  return escaped;
}

bool looks_like_formula(std::string_view text) {
  const bool is_direction = text == "+x" || text == "-x" || text == "+y" || text == "-y";
  return text.find_first_of("=+-@\t\r") == 0 && !is_direction;
}

std::string escape_csv(std::string_view text) {
  const bool needs_quotes = text.find_first_of(",;\"\r\n") != std::string_view::npos;
  std::string field = looks_like_formula(text) ? "'" : "";
  for (const char c : text)
    field.append(c == '"' ? 2 : 1, c);
  return needs_quotes ? '"' + field + '"' : field;
}

std::string unescape_csv(std::string_view field) {
  if (field.size() >= 2 && field.starts_with('"') && field.ends_with('"'))
    field = field.substr(1, field.size() - 2);
  if (field.starts_with('\'') && looks_like_formula(field.substr(1))) field.remove_prefix(1);
  std::string text;
  for (std::size_t k = 0; k < field.size(); k += field[k] == '"' ? 2 : 1)
    text += field[k];
  return text;
}

} // namespace epifront
