#include "postprocess/front_fit.hpp"

#include "analysis/linear_algebra.hpp"

#include <algorithm>
#include <numbers>

namespace epifront {

std::vector<Track::Point> Track::window(double from, double to) const {
  constexpr double round_off = 1e-9;
  std::vector<Point> points;
  for (const Point& point : points_) {
    const double share = (point.t - points_.front().t) / (points_.back().t - points_.front().t);
    if (share >= from - round_off && share <= to + round_off) points.push_back(point);
  }
  return points;
}

bool Track::can_fit() const {
  constexpr std::size_t fewest_points = 7;
  return window(last_half, 1).size() >= fewest_points && window(last_half, last_quarter).size() >= 2 &&
         window(last_quarter, 1).size() >= 2;
}

/// The uncertainty here is the standard error of v, from the scatter about the fit.
Estimate Track::fit(double from, double to, double log_coefficient, const std::vector<Term>& terms) const {
  const std::vector<Point> points = window(from, to);
  const double end = points_.back().t;
  Matrix design(points.size(), 2 + terms.size());
  Vector distances(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double t = points[i].t / end;
    distances[i] = points[i].distance + log_coefficient * std::log(t);
    design(i, 0) = t;
    design(i, 1) = 1;
    for (std::size_t k = 0; k < terms.size(); ++k)
      design(i, 2 + k) = terms[k] == Term::logarithm ? std::log(t)
                         : terms[k] == Term::inverse ? 1 / t
                                                     : 1 / std::sqrt(t);
  }
  const Vector coefficients = least_squares(design, distances).solution;
  const double freedom = std::max(1.0, static_cast<double>(design.rows() - design.cols()));
  const double scatter = (design * coefficients - distances).norm() / std::sqrt(freedom);
  // The standard error is the scatter over the part of v's column that the other columns cannot explain.
  const Matrix others = design.rightCols(design.cols() - 1);
  const double leverage = (design.col(0) - others * least_squares(others, design.col(0)).solution).norm();
  return {coefficients[0] / end, scatter / leverage / end};
}

double Track::slope(double from, double to) const {
  return window(from, to).size() < 2 ? NAN : fit(from, to, 0, {}).speed;
}

Estimate Track::pulled(double log_coefficient, double growth_rate) const {
  const Estimate best = fit(last_half, 1, log_coefficient, {Term::inverse_root});
  // What the series leaves out shows in how far v moves with one more term, or with c set free.
  const double longer = fit(last_half, 1, log_coefficient, {Term::inverse_root, Term::inverse}).speed;
  const double freer = fit(last_half, 1, 0, {Term::inverse_root, Term::logarithm}).speed;
  // Both can be small by chance, so the natural size of the next term is a floor.
  const double next_term = log_coefficient / (growth_rate * points_.back().t * points_.back().t);
  return {best.speed, 2 * std::max({std::abs(longer - best.speed), std::abs(freer - best.speed), next_term,
                                    best.uncertainty})};
}

Estimate Track::roughly_pulled(double log_coefficient, double growth_rate) const {
  const Estimate best = fit(last_half, 1, log_coefficient, {});
  // The next term of the speed is (c/t) sqrt(pi/(lambda^2 D t)), and the growth rate is about 2 lambda^2 D.
  const double t = window(last_half, 1).front().t;
  const double next_term = log_coefficient / t * std::sqrt(2 * std::numbers::pi / (growth_rate * t));
  const double earlier = fit(last_half / 2, 1, log_coefficient, {}).speed;
  return {best.speed, 2 * (std::max(next_term, std::abs(earlier - best.speed)) + best.uncertainty)};
}

Estimate Track::rough() const {
  const Estimate late = fit(last_half, 1, 0, {});
  const Point& last = points_.back();
  const Point& before = points_[points_.size() - 2];
  const double latest = (last.distance - before.distance) / (last.t - before.t);
  return {late.speed,
          std::max(std::abs(latest - late.speed), std::abs(slope(0, 1) - late.speed)) + 2 * late.uncertainty};
}

Estimate Track::steady() const {
  const Estimate late = fit(last_quarter, 1, 0, {});
  return {late.speed, std::abs(free_logarithm().speed - late.speed) + 2 * late.uncertainty};
}

Estimate Track::free_logarithm() const {
  const Estimate best = fit(last_half, 1, 0, {Term::logarithm});
  const double longer = fit(last_half, 1, 0, {Term::logarithm, Term::inverse_root}).speed;
  return {best.speed, 2 * std::max(std::abs(longer - best.speed), best.uncertainty)};
}

Estimate Track::average() const {
  const Estimate whole = fit(last_half, 1, 0, {});
  return {whole.speed,
          std::abs(slope(last_quarter, 1) - slope(last_half, last_quarter)) + 2 * whole.uncertainty};
}

} // namespace epifront
