// Comparisons that NaN fails.
#pragma once

#include "text/errors.hpp"
#include "text/json.hpp"

#include <cmath>
#include <gmock/gmock.h>

namespace epifront {

using testing::HasSubstr;
using testing::Not;

inline auto is_within(double relative, double expected, double absolute = 0) {
  return testing::DoubleNear(expected, relative * std::abs(expected) + absolute);
}

/// Infinite where the sizes differ, where there is nothing to compare, or at a NaN.
inline double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = a.empty() || a.size() != b.size() ? INFINITY : 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    largest = std::isnan(a[i] - b[i]) ? INFINITY : std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

/// At a path such as "/waves/+x/v_min", or NaN.
inline double number_at(const Json& json, const std::string& path) {
  const Json::json_pointer pointer(path);
  return json.contains(pointer) && json[pointer].is_number() ? json[pointer].get<double>() : NAN;
}

/// The message of the Error that `work` throws with this exit status.
template <class Work>
std::string error_of(const Work& work, int exit_status = exit_bad_input) {
  try {
    work();
  } catch (const Error& error) {
    EXPECT_EQ(error.exit_status(), exit_status) << error.what();
    return error.what();
  }
  return "(no error)";
}

} // namespace epifront
