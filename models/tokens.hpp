// Cuts the text of an expression into numbers, names and signs.
#pragma once

#include "text/value.hpp"

namespace epifront {

struct Token {
  enum class Kind : std::uint8_t { number, name, sign, end };
  Kind kind = Kind::end;
  std::string text; ///< A sign is in its ASCII spelling, however it was typed.
  double number = 0;
  std::size_t offset = 0;
};

/// The tokens of a scalar, closed by an `end`. Throws InputError.
std::vector<Token> tokenize(const Value& scalar);

/// Whether the text can stand in an expression as one name.
bool is_name(std::string_view text);

} // namespace epifront
