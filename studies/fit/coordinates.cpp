#include "studies/fit/coordinates.hpp"

#include "analysis/sampling.hpp"

namespace epifront {
namespace {

double knee_of(const Unknown& unknown) {
  constexpr double share_of_start = 0.1;
  constexpr double share_of_range = 0.01;
  const double width = unknown.highest - unknown.lowest;
  if (unknown.lowest > 0) return 0;
  if (unknown.lowest < 0 && unknown.highest > 0)
    return std::isfinite(width) ? width : std::max(1.0, std::abs(unknown.start));
  if (unknown.start != 0) return share_of_start * std::abs(unknown.start);
  return std::isfinite(width) ? share_of_range * width : 1;
}

} // namespace

double Coordinates::Scale::coordinate(double value) const {
  return (knee == 0 ? std::log(value) : std::asinh(value / knee)) / unit;
}

Coordinates::Coordinates(const std::vector<Unknown>& unknowns)
    : box_{Vector(unknowns.size()), Vector(unknowns.size())}, start_(unknowns.size()) {
  for (const Unknown& unknown : unknowns)
    scales_.push_back({unknown.lowest, unknown.highest, knee_of(unknown), unknown.start});
  lay_out();
}

void Coordinates::lay_out() {
  constexpr double endless_reach = 60;
  for (Eigen::Index k = 0; k < start_.size(); ++k) {
    Scale& scale = scales_[k];
    scale.unit = 1;
    scale.unit = std::min(1.0, scale.coordinate(scale.highest) - scale.coordinate(scale.lowest));
    start_[k] = scale.coordinate(scale.start);
    box_.lower[k] = std::isfinite(scale.lowest) ? scale.coordinate(scale.lowest)
                                                : std::min(start_[k], 0.0) - endless_reach;
    box_.upper[k] = std::isfinite(scale.highest) ? scale.coordinate(scale.highest)
                                                 : std::max(start_[k], 0.0) + endless_reach;
  }
}

bool Coordinates::is_guessed(Eigen::Index k) const {
  const Scale& scale = scales_[k];
  return scale.knee > 0 &&
         (scale.lowest == 0 || scale.highest <= 0 || std::isinf(scale.highest - scale.lowest));
}

void Coordinates::set_knees(const Vector& knees) {
  for (Eigen::Index k = 0; k < knees.size(); ++k)
    if (is_guessed(k) && knees[k] > 0) scales_[k].knee = knees[k];
  lay_out();
}

Vector Coordinates::point_of(const Vector& values) const {
  return box_.clamp(
      Vector::NullaryExpr(start_.size(), [&](Eigen::Index k) { return scales_[k].coordinate(values[k]); }));
}

double Coordinates::value(Eigen::Index k, double coordinate) const {
  const Scale& scale = scales_[k];
  if (coordinate <= box_.lower[k] && std::isfinite(scale.lowest)) return scale.lowest;
  if (coordinate >= box_.upper[k] && std::isfinite(scale.highest)) return scale.highest;
  const double plain = coordinate * scale.unit;
  return std::clamp(scale.knee == 0 ? std::exp(plain) : scale.knee * std::sinh(plain), scale.lowest,
                    scale.highest);
}

Vector Coordinates::values(const Vector& point) const {
  return Vector::NullaryExpr(start_.size(), [&](Eigen::Index k) { return value(k, point[k]); });
}

Vector Coordinates::slopes(const Vector& point) const {
  return Vector::NullaryExpr(start_.size(), [&](Eigen::Index k) {
    return scales_[k].unit * std::hypot(value(k, point[k]), scales_[k].knee);
  });
}

std::vector<Vector> Coordinates::starts(std::size_t count, std::uint64_t seed) const {
  constexpr double reach_without_bound = 2.5;
  std::vector<Vector> points{start_};
  const Matrix shares = count > 1 ? latin_hypercube(count - 1, scales_.size(), seed) : Matrix();
  for (Eigen::Index row = 0; row < shares.rows(); ++row)
    points.emplace_back(Vector::NullaryExpr(start_.size(), [&](Eigen::Index k) {
      return std::lerp(std::isfinite(scales_[k].lowest) ? box_.lower[k] : start_[k] - reach_without_bound,
                       std::isfinite(scales_[k].highest) ? box_.upper[k] : start_[k] + reach_without_bound,
                       shares(row, k));
    }));
  return points;
}

} // namespace epifront
