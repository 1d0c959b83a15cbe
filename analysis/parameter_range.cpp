#include "analysis/parameter_range.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// Within this share of the range's width from 0, its coordinate is linear.
double linear_share(double low, double high) {
  constexpr double with_end_at_zero = 1e-4;
  constexpr double across_zero = 1e-2;
  return low * high == 0 ? with_end_at_zero : across_zero;
}

} // namespace

ParameterRange::ParameterRange(Study& study, std::size_t parameter, double low, double high)
    : study_(study), inputs_(study.dynamics(), {parameter}), low_(low), high_(high),
      linear_below_(low * high > 0 ? std::min(std::abs(low), std::abs(high))
                                   : linear_share(low, high) * (high - low)) {
  stretch_ = std::max(1.0, 2 / (coordinate(high) - coordinate(low)));
}

std::vector<double> ParameterRange::samples(int count) const {
  constexpr double stagger = 0.37; // Of a spacing, between the two sets of samples.
  std::vector<double> values{low_, high_};
  for (int k = 1; k < count; ++k) {
    const double share = static_cast<double>(k) / count;
    values.insert(values.end(),
                  {std::lerp(low_, high_, share),
                   value(std::lerp(coordinate(low_), coordinate(high_), share - stagger / count))});
  }
  std::ranges::sort(values);
  return values;
}

void ParameterRange::set(double value) {
  study_.dynamics().set_inputs(inputs_({&value, 1}));
}

} // namespace epifront
