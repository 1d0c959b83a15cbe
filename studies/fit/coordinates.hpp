// The unknowns as the search sees them, on scales on which a change of 1 is large but not absurd.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "inputs/fit_settings.hpp"
#include "solver/minimisation/bounded_newton.hpp"

namespace epifront {

/// A positive unknown goes by its logarithm. Any other goes by asinh, which is linear near 0 and logarithmic
/// far from it.
class Coordinates {
public:
  explicit Coordinates(const std::vector<Unknown>& unknowns);

  /// An endless range is cut off at about 1e26 times the start.
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Vector& start() const { return start_; }
  [[nodiscard]] double value(Eigen::Index k, double coordinate) const;
  [[nodiscard]] Vector values(const Vector& point) const;
  /// Of each value by its coordinate.
  [[nodiscard]] Vector slopes(const Vector& point) const;
  /// The case's own start, and then a Latin hypercube.
  [[nodiscard]] std::vector<Vector> starts(std::size_t count, std::uint64_t seed) const;

  /// Whether the scale of an unknown is only a guess from its start, as that of a range from 0 is.
  [[nodiscard]] bool is_guessed(Eigen::Index k) const;
  /// Makes those scales linear up to these sizes.
  void set_knees(const Vector& knees);
  [[nodiscard]] Vector point_of(const Vector& values) const;

private:
  struct Scale {
    double lowest = 0;
    double highest = 0;
    double knee = 0; ///< Of the asinh, or 0 for a logarithm.
    double start = 0;
    double unit = 1;

    [[nodiscard]] double coordinate(double value) const;
  };

  void lay_out();

  std::vector<Scale> scales_;
  Box box_;
  Vector start_;
};

} // namespace epifront
