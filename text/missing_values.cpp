#include "text/missing_values.hpp"

#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::array usual_codes{
    -2147483648.0, -2147483647.0, -9999999.0, -999999.0, -99999.0, -32768.0,     -32767.0,    -9999.99,
    -9999.9,       -9999.0,       -8888.0,    -7777.0,   -999.99,  -999.9,       -999.0,      -99.99,
    -99.9,         -99.0,         99.99,      255.0,     999.0,    999.9,        999.99,      9999.0,
    9999.9,        32767.0,       65535.0,    99999.0,   999999.0, 2147483647.0, 4294967295.0};
constexpr double byte_code = 255;
constexpr double smallest_code = 98;
/// Past this lie the codes that are meant to be out of any range: 1e20, 9.97e36, -3.4e38.
constexpr double vast = 1e19;

// The places in a watch's records. Whether each usual code was seen follows them.
enum Record : std::size_t { negated_lowest, highest, negated_vast_below, vast_above, first_usual_code };

/// `lowest` and `top` are those of the values that are no codes.
bool is_far(double code, double lowest, double top) {
  constexpr double times_below = 2;
  // True values may well be 99.99, 999 or 9999.
  const double times_above = code < 100 || code == 999 || code == 9999 ? 5 : 2;
  constexpr double highest_percentage = 100;
  const bool is_alone = lowest > top;
  if (code == byte_code) return lowest < top && top <= highest_percentage; // Masks are often 0 and 255.
  if (std::abs(code) >= vast) return is_alone || std::max(-lowest, top) < std::sqrt(std::abs(code));
  return code < 0 ? lowest > code / times_below : !is_alone && top < code / times_above;
}

} // namespace

bool is_code(double value, double code) {
  constexpr double single_precision = 2e-7;
  constexpr double two_digits = 0.01; // Nobody types all the digits of a vast code.
  return std::abs(value - code) <= (std::abs(code) >= vast ? two_digits : single_precision) * std::abs(code);
}

bool is_mark_of_a_hole(const std::string& text) {
  constexpr std::array<std::string_view, 14> marks{"",     "na",      "n/a", "#n/a", "<na>", "nan", "null",
                                                   "none", "missing", "-",   "--",   "–",    ".",   ".."};
  const bool is_spreadsheet_error = text.starts_with('#') && (text.ends_with('!') || text.ends_with('?'));
  return is_spreadsheet_error || std::ranges::count(marks, lower_case(text)) > 0;
}

bool MissingValues::has_code(double value) const {
  return std::ranges::any_of(codes, [&](double code) { return is_code(value, code); });
}

CodeWatch::CodeWatch() : records_(first_usual_code + usual_codes.size(), -INFINITY) {}

void CodeWatch::see(double value) {
  const auto raise = [&](std::size_t record, double to) {
    records_[record] = std::max(records_[record], to);
  };
  if (std::abs(value) >= vast) return raise(value < 0 ? negated_vast_below : vast_above, std::abs(value));
  if (std::abs(value) > smallest_code) {
    const auto code = std::ranges::find_if(usual_codes, [&](double each) { return is_code(value, each); });
    if (code != usual_codes.end() && (*code != byte_code || has_bytes_))
      return raise(first_usual_code + (code - usual_codes.begin()), 1);
  }
  raise(negated_lowest, -value);
  raise(highest, value);
}

std::vector<double> CodeWatch::suspects() const {
  std::vector<double> seen;
  if (records_[negated_vast_below] > 0) seen.push_back(-records_[negated_vast_below]);
  for (std::size_t k = 0; k < usual_codes.size(); ++k)
    if (records_[first_usual_code + k] > 0) seen.push_back(usual_codes[k]);
  if (records_[vast_above] > 0) seen.push_back(records_[vast_above]);
  std::erase_if(seen,
                [&](double code) { return !is_far(code, -records_[negated_lowest], records_[highest]); });
  return seen;
}

std::string code_advice(double code, const std::string& entry, const MissingValues& known,
                        const std::string& remedy) {
  std::vector<std::string> given;
  for (const std::string& word : known.words)
    given.push_back('"' + word + '"');
  for (const double each : known.codes)
    given.push_back(fmt::format("{:.10g}", each));
  const auto key_with = [&](const std::string& last) {
    return given.empty() ? last : fmt::format("[{}, {}]", joined(given), last);
  };
  const std::string written = fmt::format("{:.{}g}", code, std::abs(code) >= vast ? 3 : 10);
  return fmt::format(
      "{} is far from the other values, and looks like a code for a missing one. If it is, give "
      "'{}' the key 'missing: {}'{}. If it is a true value, give it 'missing: {}'",
      written, entry, key_with(written), remedy, key_with("none"));
}

} // namespace epifront
