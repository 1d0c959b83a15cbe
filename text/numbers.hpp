// Numbers as people read them, whatever the locale.
#pragma once

#include <string>

namespace epifront {

/// A double holds any decimal number with this many significant digits.
constexpr int exact_digits = 15;

/// With this many significant digits, and "-" for NaN.
std::string number_text(double value, int digits = 6);

/// "0.09190 ± 0.00008": the value to the digit at which its uncertainty starts, and to six at most.
std::string with_uncertainty(double value, double uncertainty, const std::string& sign = "±");

/// To significant decimal digits, so that 3 x 0.1 reads 0.3. A value that is only the round-off of a sum of
/// numbers as large as `scale` becomes 0.
double rounded(double value, int digits, double scale = 0);

} // namespace epifront
