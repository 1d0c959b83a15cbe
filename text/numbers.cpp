#include "text/numbers.hpp"

#include <charconv>
#include <cmath>
#include <fmt/core.h>

namespace epifront {

std::string number_text(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value == 0 ? 0 : value, digits);
}

double rounded(double value, int digits, double scale) {
  if (std::abs(value) < 1e-15 * std::abs(scale)) return 0;
  const std::string text = number_text(value, digits);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

} // namespace epifront
