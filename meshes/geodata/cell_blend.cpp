#include "meshes/geodata/cell_blend.hpp"

#include <cmath>

namespace epifront {

bool CellBlend::is_mixed() const {
  return std::ranges::any_of(parts_, [&](const auto& part) { return part.first != parts_[0].first; });
}

double CellBlend::value(double cell_area) {
  if (parts_.empty()) return NAN;
  if (resampling_ == Resampling::mode) return commonest();
  if (!keeps_total(resampling_)) return mean();
  double total = 0;
  for (const auto& [value, share] : parts_)
    total += share * value;
  return resampling_ == Resampling::density ? total / cell_area : total;
}

/// It stays between the lowest and the highest, so equal values give exactly that value.
double CellBlend::mean() const {
  double sum = 0;
  double weights = 0;
  double lowest = INFINITY;
  double highest = -INFINITY;
  for (const auto& [value, weight] : parts_) {
    sum += weight * value;
    weights += weight;
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  return std::clamp(sum / weights, lowest, highest);
}

double CellBlend::commonest() {
  constexpr double round_off = 1e-9;
  std::ranges::sort(parts_);
  double best = NAN;
  double best_weight = 0;
  for (auto part = parts_.begin(); part != parts_.end();) {
    const double value = part->first;
    double weight = 0;
    for (; part != parts_.end() && part->first == value; ++part)
      weight += part->second;
    if (weight > best_weight * (1 + round_off)) std::tie(best, best_weight) = std::pair(value, weight);
  }
  return best;
}

} // namespace epifront
