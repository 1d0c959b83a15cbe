#include "postprocess/arrival.hpp"

namespace epifront {

ArrivalMap::ArrivalMap(const Domain& domain, double level)
    : level_(level), times_(domain.make_planes(1)), previous_(domain.make_planes(1)) {
  for (int j = 0; j < domain.rows(); ++j)
    std::ranges::fill(times_.cells(0, j), NAN);
}

void ArrivalMap::observe(const Field& field, double t) {
  if (std::isnan(previous_t_)) previous_t_ = t;
  for (int j = 0; j < times_.rows(); ++j) {
    const std::span<const double> values = field.row(j);
    double* previous = previous_.row(0, j);
    double* times = times_.row(0, j);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (values[i] >= level_ && previous[i] < level_ && std::isnan(times[i]))
        times[i] = std::lerp(t, previous_t_, crossing_share(values[i], previous[i], level_));
    std::ranges::copy(values, previous);
  }
  previous_t_ = t;
}

} // namespace epifront
