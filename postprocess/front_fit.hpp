// Least-squares fits of x(t) = v t - c ln t + a + b/sqrt(t) + ..., in which v is always free.
#pragma once

#include <vector>

namespace epifront {

struct Estimate {
  double speed = 0;
  double uncertainty = 0;
};

/// Distances travelled, by the time since the run's start.
class Track {
public:
  /// Shares of the track's time, at which the windows of its fits begin.
  static constexpr double last_half = 0.5;
  static constexpr double last_quarter = 0.75;

  struct Point {
    double t;
    double distance;
  };

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  void add(double t, double distance) { points_.push_back({t, distance}); }
  /// Whether the second half has enough points for the fits.
  [[nodiscard]] bool can_fit() const;

  /// The plain slope between two shares of the track's duration.
  [[nodiscard]] double slope(double from, double to) const;

  /// For a pulled front, whose c is known (Bramson; Ebert & van Saarloos).
  /// The series is in powers of 1/(growth_rate t).
  [[nodiscard]] Estimate pulled(double log_coefficient, double growth_rate) const;
  /// The same with no term after the logarithm, for points that are too few or too scattered to fit one.
  /// The second half needs two.
  [[nodiscard]] Estimate roughly_pulled(double log_coefficient, double growth_rate) const;
  /// For a straight front that is not pulled, and so settles exponentially fast.
  [[nodiscard]] Estimate steady() const;
  /// With c free as well: for a curved front that is not pulled, or one of unknown kind.
  [[nodiscard]] Estimate free_logarithm() const;
  /// The slope over the second half, and how far the whole track's or its last interval's is from it.
  /// It serves for as few as three points.
  [[nodiscard]] Estimate rough() const;
  /// The slope over the second half, and how much it changes within it.
  [[nodiscard]] Estimate average() const;

private:
  enum class Term : unsigned char { logarithm, inverse_root, inverse };

  [[nodiscard]] std::vector<Point> window(double from, double to) const;
  [[nodiscard]] Estimate fit(double from, double to, double log_coefficient,
                             const std::vector<Term>& terms) const;

  std::vector<Point> points_;
};

} // namespace epifront
