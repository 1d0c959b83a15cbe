// The range of the parameter that a bifurcation diagram varies.
#pragma once

#include "analysis/study.hpp"

namespace epifront {

/// The range of a parameter, with a coordinate along it that is logarithmic except near zero.
class ParameterRange {
public:
  /// Changes the study's inputs at every `set`.
  ParameterRange(Study& study, std::size_t parameter, double low, double high);

  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] double coordinate(double value) const { return stretch_ * std::asinh(value / linear_below_); }
  [[nodiscard]] double value(double coordinate) const {
    return linear_below_ * std::sinh(coordinate / stretch_);
  }
  /// Rising values from end to end: `count` even in the value, and as many even in the coordinate.
  [[nodiscard]] std::vector<double> samples(int count) const;

  void set(double value);

private:
  Study& study_;
  ParameterMap inputs_;
  double low_;
  double high_;
  double linear_below_;
  double stretch_ = 1;
};

} // namespace epifront
