#include "solver/land/dated_raster.hpp"

#include <algorithm>

namespace epifront {

SlicePair::SlicePair(const DatedRaster& raster, const Series& timetable, const Domain& domain)
    : raster_(raster), timetable_(timetable), domain_(domain) {}

void SlicePair::read(std::size_t slice, Held& held) const {
  if (held.slice == slice) return;
  held.slice.reset();
  domain_.ranks().together([&] { held.values = raster_.resampler->read(slice); });
  for (double& value : held.values)
    value *= raster_.factor;
  held.slice = slice;
}

void SlicePair::move_to(double t) {
  time_ = t;
  place_ = timetable_.place(t);
  const auto before = static_cast<std::size_t>(timetable_.rows[place_.before].value);
  const auto after = static_cast<std::size_t>(timetable_.rows[place_.after].value);
  is_steady_ = before == after;
  if (later_.slice == before || (!is_steady_ && earlier_.slice == after)) std::swap(earlier_, later_);
  read(before, earlier_);
  if (!is_steady_) read(after, later_);
}

SlicePair::Blend SlicePair::value_at(double t) const {
  return {.of_earlier = 1, .of_change = std::clamp(place_.share + (t - time_) * place_.share_rate, 0.0, 1.0)};
}

void SlicePair::blend(Blend weights, int first_i, int local_j, std::span<double> values) const {
  const std::ptrdiff_t first = std::ptrdiff_t{local_j} * domain_.columns() + first_i;
  const double* earlier = earlier_.values.data() + first;
  const double* later = (is_steady_ ? earlier_ : later_).values.data() + first;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = weights.of_earlier * earlier[i] + weights.of_change * (later[i] - earlier[i]);
}

} // namespace epifront
