// One function for each parser. Any input must end in a result or an Error, and in nothing else.
// The property tests and libFuzzer (scripts/fuzz) both call them.
#pragma once

#include <string>

namespace epifront {

/// They return whether the input was accepted, and throw std::logic_error where a property fails.
bool try_expression(const std::string& bytes);
bool try_case(const std::string& bytes);
/// As a CSV series, and also as a date and as a duration.
bool try_series(const std::string& bytes);
/// As a named period, as the units and the calendar of a time axis on two lines, and as names of files.
bool try_calendar(const std::string& bytes);

} // namespace epifront
