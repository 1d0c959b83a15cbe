#include "text/unicode.hpp"

#include "text/errors.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <iconv.h>
#include <optional>

namespace epifront {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string input(bytes);
  std::string output(3 * bytes.size() + 4, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  const bool whole = iconv(converter, &from, &unread, &to, &room) != static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (!whole) return std::nullopt;
  output.resize(output.size() - room);
  return output;
}

/// The wide encoding that a byte-order mark, or the zero bytes beside an ASCII first character, declare.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// Line by line, since a line added in an old editor must not spoil the Greek names on the others.
std::string decode_narrow(std::string_view bytes) {
  if (auto text = convert(bytes, "UTF-8")) return *text;
  std::string text;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
      if (const auto decoded = convert(line, encoding)) {
        text += *decoded;
        break;
      }
    }
    bytes.remove_prefix(line.size());
  }
  return text;
}

} // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  const char* wide = wide_encoding(bytes);
  const std::optional<std::string> decoded = wide != nullptr ? convert(bytes, wide) : decode_narrow(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos)
    throw InputError(name + " is not a text file, or is cut short; save it as plain text in UTF-8");
  std::string_view rest = *decoded;
  while (rest.starts_with("\xEF\xBB\xBF"))
    rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1); // The end-of-file mark of DOS.
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r')
      text += rest[i];
    else if (i + 1 == rest.size() || (rest[i + 1] != '\n' && !rest.substr(i + 1).starts_with("\r\n")))
      text += '\n';
  }
  return text;
}

char32_t next_code_point(std::string_view text, std::size_t& position) {
  const auto lead = static_cast<unsigned char>(text[position++]);
  const int length = std::countl_one(lead);
  if (length == 0) return lead;
  if (length == 1 || length > 4) return U'\uFFFD';
  char32_t character = lead & (0x7FU >> length);
  for (int i = 1; i < length; ++i) {
    if (position == text.size() || (text[position] & 0xC0) != 0x80) return U'\uFFFD';
    character = character << 6 | (text[position++] & 0x3F);
  }
  return character;
}

std::u32string to_code_points(std::string_view text) {
  std::u32string characters;
  for (std::size_t position = 0; position < text.size();)
    characters += next_code_point(text, position);
  return characters;
}

std::string to_utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t c : characters) {
    const int trailing = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    text += static_cast<char>(trailing == 0 ? c : (0xFF80U >> trailing) | (c >> (6 * trailing)));
    for (int i = trailing - 1; i >= 0; --i)
      text += static_cast<char>(0x80 | ((c >> (6 * i)) & 0x3F));
  }
  return text;
}

bool is_space(char32_t character) {
  return U" \t\n\r\u00A0\u202F\u2060\u3000\uFEFF"sv.find(character) != std::u32string_view::npos ||
         (character >= U'\u2000' && character <= U'\u200D');
}

bool is_minus(char32_t character) {
  return character == U'-' || character == U'\u2212' || (character >= U'\u2010' && character <= U'\u2014');
}

std::string trimmed(std::string_view text) {
  const std::u32string characters = to_code_points(text);
  std::u32string_view kept = characters;
  while (!kept.empty() && is_space(kept.front()))
    kept.remove_prefix(1);
  while (!kept.empty() && is_space(kept.back()))
    kept.remove_suffix(1);
  return to_utf8(kept);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return lower;
}

} // namespace epifront
