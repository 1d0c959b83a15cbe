#include "studies/fit/arrival_watch.hpp"

#include "postprocess/probes.hpp"

namespace epifront {
namespace {

/// The logarithm of a value over the level, with its slopes.
Vector log_excess(const Vector& value, double level) {
  constexpr double least = 1e-290;
  Vector result = value[0] > least ? Vector(value / value[0]) : Vector::Zero(value.size());
  result[0] = std::log(std::max(value[0], least) / level);
  return result;
}

/// Where the line through two values passes 0, as a share of the way between them, with its slopes.
Vector zero_between(const Vector& before, const Vector& after) {
  const double rise = after[0] - before[0];
  Vector share = (before[0] * after - after[0] * before) / (rise * rise);
  share[0] = -before[0] / rise;
  return share;
}

} // namespace

ArrivalWatch::ArrivalWatch(const Domain& domain, std::span<const std::array<double, 2>> points, double level)
    : domain_(domain), level_(level), places_(points.size()) {
  const auto& [x, y] = domain.grid().axes;
  for (std::size_t place = 0; place < points.size(); ++place) {
    const auto [first_i, share_x] = x.cells_around(points[place][0]);
    const auto [first_j, share_y] = y.cells_around(points[place][1]);
    for (const int j : {0, 1}) {
      for (const int i : {0, 1}) {
        const double weight = (i == 0 ? 1 - share_x : share_x) * (j == 0 ? 1 - share_y : share_y);
        if (weight == 0 || !is_active_at(domain, {x.centre(first_i + i), y.centre(first_j + j)})) continue;
        indices_.push_back({first_i + i, first_j + j});
        cells_.push_back({place, weight});
      }
    }
  }
}

void ArrivalWatch::observe(std::span<const Field> fields, double t) {
  if (is_complete()) return;
  const Matrix values =
      to_vector(values_at(domain_, fields, indices_)).reshaped(fields.size(), cells_.size());
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    Cell& cell = cells_[k];
    if (cell.is_reached) continue;
    const bool is_first = std::isnan(cell.times[1]);
    cell.times = {is_first ? t : cell.times[1], t};
    cell.values = {is_first ? Vector(values.col(k)) : cell.values[1], values.col(k)};
    cell.is_reached = values(0, k) >= level_;
  }
}

bool ArrivalWatch::is_complete() const {
  return std::ranges::all_of(cells_, &Cell::is_reached);
}

Vector ArrivalWatch::time_in(const Cell& cell, double longest_wait) const {
  const Vector first = Vector::Unit(cell.values[0].size(), 0);
  const double step = cell.times[1] - cell.times[0];
  if (cell.is_reached && step == 0) return cell.times[1] * first;
  const Vector before = log_excess(cell.values[0], level_);
  const Vector after = log_excess(cell.values[1], level_);
  const bool is_growing = step > 0 && (after[0] - before[0]) * longest_wait > step;
  if (!cell.is_reached && !is_growing) return cell.times[1] * first - longest_wait * after;
  const bool is_from_nothing = cell.is_reached && cell.values[0][0] <= 0;
  return cell.times[0] * first + step * (is_from_nothing ? zero_between(cell.values[0] - level_ * first,
                                                                        cell.values[1] - level_ * first)
                                                         : zero_between(before, after));
}

Matrix ArrivalWatch::times(double longest_wait) const {
  Matrix sums =
      Matrix::Zero(static_cast<Eigen::Index>(places_), cells_.empty() ? 1 : cells_[0].values[0].size());
  Vector weights = Vector::Zero(sums.rows());
  for (const Cell& cell : cells_) {
    sums.row(cell.place) += cell.weight * time_in(cell, longest_wait).transpose();
    weights[cell.place] += cell.weight;
  }
  return weights.cwiseInverse().asDiagonal() * sums;
}

} // namespace epifront
