#include "solver/transport/line_factors.hpp"

namespace epifront {

LineFactors::LineFactors(const Domain& domain, const Faces& faces, int axis, RowOrder order,
                         Orientation orientation)
    : faces_(faces), axis_(axis), order_(order), orientation_(orientation), extent_(domain.extent(axis)),
      length_(domain.extent(axis).count), lines_(domain.extent(1 - axis).count),
      coupled_(domain.extent(axis).has_before || domain.extent(axis).has_after) {
  if (!order.is_rising) std::swap(extent_.has_before, extent_.has_after);
}

void LineFactors::factor(double tau) {
  if (tau == tau_ && faces_.version() == version_) return;
  if (faces_.version() != version_) {
    const int lanes = kernels().lanes;
    const int width = faces_.along(axis_).is_shared_by_lines(axis_) ? 1
                      : axis_ == 0                                  ? lanes
                                                                    : (lines_ + lanes - 1) / lanes * lanes;
    // A row of the store is a bundle of x lines, or one position of all y lines.
    const int entries = static_cast<int>(terms()) * width;
    if (std::exchange(width_, width) != width)
      data_ = axis_ == 1 ? Planes(1, entries, length_)
                         : Planes(1, entries * length_, width == 1 ? 1 : (lines_ + width - 1) / width);
    segments_.resize(width_ == 1 ? 1 : lines_);
  }
  tau_ = tau;
  version_ = faces_.version();
  for (int bundle = 0; bundle < (axis_ == 0 ? data_.rows() : 1); ++bundle)
    factor_bundle(bundle, tau);
}

void LineFactors::factor_bundle(int bundle, double tau) {
  const FaceRows& faces = faces_.along(axis_);
  const std::ptrdiff_t width = width_;
  const int first_line = bundle * width_;
  const int count = std::min(width_, lines_ - first_line);
  // The x lines' weights are gathered side by side, as those of the y lines already stand.
  std::vector<const double*> rows;
  for (int line = first_line; axis_ == 0 && line < first_line + count; ++line)
    rows.insert(rows.end(), {faces.lower(line), faces.upper(line)});
  std::vector<double> gathered(4 * rows.size() / 2);
  const auto weights_at = [&](int face) {
    if (!order_.is_rising) return std::pair(faces.upper(length_ - face), faces.lower(length_ - face));
    if (axis_ == 1) return std::pair(faces.lower(face), faces.upper(face));
    double* lower = gathered.data() + face % 2 * rows.size();
    for (int k = 0; k < count; ++k) {
      lower[k] = rows[2 * k][face];
      lower[count + k] = rows[2 * k + 1][face];
    }
    return std::pair<const double*, const double*>(lower, lower + count);
  };

  Segment* segments = segments_.data() + first_line;
  std::fill_n(segments, count, Segment::empty());
  const std::vector<double> zeros(count);
  const double* previous_back = zeros.data();
  auto behind = weights_at(0);
  for (int position = 0; position < length_; ++position) {
    const auto [lower, upper] = behind;
    const auto [next_lower, next_upper] = behind = weights_at(position + 1);
    const double* of_before = lower;
    const double* of_after = next_upper;
    if (orientation_ == Orientation::transposed) { // What a side takes out goes to no cell.
      of_before = position > 0 || extent_.has_before ? upper : zeros.data();
      of_after = position + 1 < length_ || extent_.has_after ? next_lower : zeros.data();
    }
    double* entry = axis_ == 0 ? data_.row(0, bundle) + position * terms() * width : data_.row(0, position);
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (int k = 0; k < count; ++k) {
      const double inverse = 1 / (1 + tau * (upper[k] + next_lower[k] - of_before[k] * previous_back[k]));
      entry[FactorView::inverse * width + k] = inverse;
      entry[FactorView::carry * width + k] = tau * of_before[k] * inverse;
      entry[FactorView::back * width + k] = tau * of_after[k] * inverse;
    }
    previous_back = entry + FactorView::back * width;
    for (int k = 0; coupled_ && k < count; ++k) {
      auto& [first, last] = segments[k];
      entry[FactorView::spike * width + k] = last.from_before *= entry[FactorView::carry * width + k];
      entry[FactorView::reach * width + k] = first.from_after;
      first.from_before += first.from_after * last.from_before;
      first.from_after *= previous_back[k];
      last.from_after = previous_back[k];
    }
  }
}

void LineFactors::list_row(int local_j, std::vector<strip::Upcoming>& upcoming) const {
  if (width_ == 1) return;
  const double* data = view(local_j).data;
  if (axis_ == 1)
    upcoming.push_back({data, data + terms() * width_});
  else
    upcoming.push_back(
        {data + local_j % width_ * terms() * length_, data + (local_j % width_ + 1) * terms() * length_});
}

FactorView LineFactors::view(int local_j) const {
  return {data_.row(0, axis_ == 1 ? order_[local_j] : width_ == 1 ? 0 : local_j / width_), width_, coupled_};
}

} // namespace epifront
