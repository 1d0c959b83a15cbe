#include "text/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>

namespace epifront {

std::string number_text(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value == 0 ? 0 : value, digits);
}

std::string with_uncertainty(double value, double uncertainty, const std::string& sign) {
  constexpr double least_share_shown = 1e-6;
  constexpr double least_shown = 1e-12;
  constexpr int most_decimals = 12;
  constexpr double logarithm_round_off = 1e-9;
  const double shown = rounded(std::max({uncertainty, least_share_shown * std::abs(value), least_shown}), 1);
  const int decimals =
      std::clamp(-static_cast<int>(std::floor(std::log10(shown) + logarithm_round_off)), 0, most_decimals);
  return fmt::format("{0:.{3}f} {1} {2:.{3}f}", value, sign, shown, decimals);
}

double rounded(double value, int digits, double scale) {
  constexpr double round_off = 1e-15;
  if (std::abs(value) < round_off * std::abs(scale)) return 0;
  const std::string text = number_text(value, digits);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

} // namespace epifront
