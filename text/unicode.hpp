// Turns files, however they were saved, into UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace epifront {

/// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32.
/// Anything else is read as Windows-1252. Throws InputError, naming `name`, for a file that is not text.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Reads the character at `position` and moves past it. A stray byte gives U+FFFD.
char32_t next_code_point(std::string_view text, std::size_t& position);

std::u32string to_code_points(std::string_view text);
std::string to_utf8(std::u32string_view characters);

/// White space, with the no-break, thin and zero-width kinds that come with pasted text.
bool is_space(char32_t character);

/// The hyphen, and the minus signs and dashes that word processors put in its place.
bool is_minus(char32_t character);

std::string trimmed(std::string_view text);

/// Lowers ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

} // namespace epifront
